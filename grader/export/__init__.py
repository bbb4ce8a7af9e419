"""Grades and feedback, in the form that an LMS or nbgrader takes back."""

from .feedback import feedback_zip
from .formats import FORMATS, export_grades
from .model import Exported, FinalGrade

__all__ = ["FORMATS", "Exported", "FinalGrade", "export_grades", "feedback_zip"]
