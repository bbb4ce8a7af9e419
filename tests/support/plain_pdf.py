"""Markdown on a plain page in the house style, with no exam around it."""

from polemark.templates.pdf.compiler import compile_source, layout
from polemark.templates.pdf.markup import Prose, convert


def to_typst(texts):
    return [markup.source for markup in convert([Prose(text, {}) for text in texts])]


def compile_pdf(markup):
    return compile_source(f"{layout('prose')}\n#show: house-style\n{markup}", "The document")
