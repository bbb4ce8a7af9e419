"""Exams on paper: the papers, their keys and solutions, and the blank answer sheet."""
