"""Layouts, figures and typesetting for notebooks, web pages and PDFs."""
