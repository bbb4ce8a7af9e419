"""Answering one chosen variant of a problem of the bank."""

from functools import cache

from polemark.answers.plain import to_plain
from polemark.generator.sheet import lone_question
from polemark.grader.marking import mark_question
from polemark.grader.responses import Response
from polemark.problem_bank.catalogue import Catalogue
from polemark.problem_bank.conventions import Conventions
from polemark.problem_bank.draw import store

BANK = Catalogue()
FORMS = [(id, form) for id in BANK.ids for form in BANK[id].forms]


@cache
def sampled(id, form, seed):
    return BANK[id].sample(seed, form)


def written(id, form, parameters, **conventions):
    problem = BANK[id]
    return problem.variant(store(parameters), problem.form_named(form), Conventions(**conventions))


def marks(variant, answers):
    """The marks for answers in the order of the parts. None is blank."""
    question = lone_question(variant)
    responses = (Response(to_plain(answer)) for answer in answers)
    return mark_question(question, dict(zip(question.variables, responses, strict=True)), BANK)


def earned(variant, answers):
    return [mark.earned for mark in marks(variant, answers)]


def outcomes(id, form, parameters, answers):
    """For each part: "followed", the name of the mistake, or else its status."""
    found = marks(written(id, form, parameters), answers)
    return ["followed" if mark.followed else mark.mistake or str(mark.status) for mark in found]
