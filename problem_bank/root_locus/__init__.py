"""The root locus, and what moves it."""
