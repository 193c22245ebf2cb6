"""Presents a campaign to someone who never saw the app: in words, on paper and in a workbook."""
