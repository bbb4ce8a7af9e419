"""A seeded sample of every form. `polemark check --variants 500` is the full test."""

import pytest

from polemark.generator.checking import check_form
from polemark.generator.dealing import Recipe
from polemark.generator.plan import Option
from polemark.generator.workers import Workers
from polemark.problem_bank.catalogue import TOPICS, Catalogue
from polemark.problem_bank.conventions import Conventions

BANK = Catalogue()
FORMS = [(id, form) for id in BANK.ids for form in BANK[id].forms]
OTHER_CONVENTIONS = Conventions(
    tolerance=0.03,
    settling_band=0.05,
    settling_time="either",
    encirclements="counterclockwise",
    gain_margin="ratio",
)


@pytest.mark.parametrize("conventions", [Conventions(), OTHER_CONVENTIONS], ids=["usual", "other"])
@pytest.mark.parametrize(("id", "form"), FORMS)
def test_a_sample_passes_the_check(id, form, conventions):
    report = check_form(Recipe(None, Option(id, form), conventions), 3, Workers(1))
    assert (report.distinct, report.failures, report.warnings) == (3, [], [])


@pytest.mark.parametrize(("id", "form"), FORMS)
def test_a_form_has_the_depth_that_a_student_needs(id, form):
    variant = BANK[id].sample(1, form)
    assert (BANK[id].id, BANK[id].topic in TOPICS.values()) == (id, True)
    assert len(variant.parts) >= 2
    assert len({mistake.name for part in variant.parts for mistake in part.mistakes}) >= 2
    assert variant.hint
    assert len(variant.solution) > 200
