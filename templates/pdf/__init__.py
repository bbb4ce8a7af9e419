"""PDFs with no TeX and no network: exam papers, markers' keys and worked solutions."""

from .compiler import Pdf, combine
from .documents import default_formula_sheet, exam_papers, marking_keys, worked_solutions
from .model import (
    Box,
    Exam,
    KnownMistake,
    Lines,
    MatrixBox,
    Paper,
    Part,
    PartKey,
    Question,
    SketchGrid,
    TickBoxes,
)

__all__ = [
    "Box",
    "Exam",
    "KnownMistake",
    "Lines",
    "MatrixBox",
    "Paper",
    "Part",
    "PartKey",
    "Pdf",
    "Question",
    "SketchGrid",
    "TickBoxes",
    "combine",
    "default_formula_sheet",
    "exam_papers",
    "marking_keys",
    "worked_solutions",
]
