"""A campaign for someone who never saw the app: its words, its printed page and its workbook."""
