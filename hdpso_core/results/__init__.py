"""What a study tells: findings, tables, the report and exports."""
