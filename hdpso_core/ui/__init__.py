"""The dashboard's widgets, state, background jobs and components."""
