"""PDFs with no TeX and no network: exam papers, markers' keys and worked solutions."""

from .compiler import Pdf, combine, compile_pdf
from .documents import default_formula_sheet, exam_papers, marking_keys, worked_solutions
from .markup import to_typst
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
    "compile_pdf",
    "default_formula_sheet",
    "exam_papers",
    "marking_keys",
    "to_typst",
    "worked_solutions",
]
