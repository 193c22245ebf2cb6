"""The Classroom: its cases and what is true of them, apart from the widgets that show them."""
