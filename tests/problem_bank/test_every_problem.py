"""A seeded sample of every form. `polemark check --variants 500` is the full test."""

import pytest
from chosen_variant import BANK, FORMS, sampled

from polemark.generator.checking import check_form
from polemark.generator.course import Course
from polemark.generator.dealing import Recipe
from polemark.generator.plan import Option
from polemark.generator.scaffold import init_course, new_problem
from polemark.generator.workers import Workers
from polemark.problem_bank.catalogue import TOPICS
from polemark.problem_bank.conventions import Conventions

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
    variant = sampled(id, form, 1)
    assert (BANK[id].id, BANK[id].topic in TOPICS.values()) == (id, True)
    assert len(variant.parts) >= 2
    assert len({mistake.name for part in variant.parts for mistake in part.mistakes}) >= 2
    assert variant.hint
    assert len(variant.solution) > 200


def test_a_copy_of_any_problem_writes_what_the_original_does(tmp_path):
    init_course(tmp_path)
    for id in BANK.ids:
        new_problem(Course.open(tmp_path), f"my-{id}", id)
    copies = Course.open(tmp_path).catalogue.own
    assert set(copies) == {f"my-{id}" for id in BANK.ids}
    for id in BANK.ids:
        form = BANK[id].form_named(None)
        original = sampled(id, form, 1)
        copy = copies[f"my-{id}"].variant(original.parameters, form, Conventions())
        assert copy.reads_like(original), (id, form)
