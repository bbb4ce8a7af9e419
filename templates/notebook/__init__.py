"""The cells and texts of a student's notebook."""
