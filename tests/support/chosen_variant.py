"""Answering one chosen variant of a problem of the bank."""

from polemark.generator.sheet import lone_question
from polemark.grader.marking import mark_question
from polemark.grader.responses import Response
from polemark.problem_bank.catalogue import Catalogue
from polemark.problem_bank.conventions import Conventions
from polemark.problem_bank.draw import store

BANK = Catalogue()


def marks_for(id, form, parameters, answers):
    """The marks that these answers earn, one for each part in order."""
    problem = BANK[id]
    variant = problem.variant(store(parameters), problem.form_named(form), Conventions())
    question = lone_question(variant)
    responses = dict(zip(question.variables, map(Response, answers), strict=True))
    return mark_question(question, responses, BANK)


def outcomes(id, form, parameters, answers):
    """For each part: "followed", the name of the mistake, or else its status."""
    marks = marks_for(id, form, parameters, answers)
    return ["followed" if mark.followed else mark.mistake or str(mark.status) for mark in marks]
