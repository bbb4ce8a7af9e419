import json
import math

import pytest
import typer
from typer.testing import CliRunner

from polemark.cli.solve import solve
from polemark.solver import InputError
from polemark.templates.working.kinds import KINDS

app = typer.Typer()
app.command()(solve)


def run(*arguments):
    result = CliRunner().invoke(app, list(arguments), catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


def test_a_json_line_for_each_expression():
    lines = run("step", "--json", "--band", "5%", "--", "-2/(s+1)", "1/(s-1)").splitlines()
    stable, unstable = map(json.loads, lines)
    assert (stable["final_value"], stable["peak_time"]) == (-2, None)
    assert stable["settling_time"] == pytest.approx(math.log(20))
    assert unstable["settling_time"] is None
    assert "never settles" in unstable["note"]


def test_a_final_value_of_zero_is_given_without_the_metrics_that_need_it():
    result = json.loads(run("step", "--json", "s/(s+1)^2"))
    assert (result["final_value"], result["settling_time"]) == (0, None)


def test_working_reads_as_text():
    text = run("gain-range", "K/(s+1)^3", "--positive")
    assert "s³ + 3s² + 3s + K + 1 = 0" in text
    assert "0 < K < 8" in text


def test_a_polynomial_may_be_an_equation():
    counts = json.loads(run("routh", "(s-1)(s^2+4)(s+2) = 0", "--json"))
    assert (counts["rhp"], counts["axis"], counts["lhp"]) == (1, 2, 1)


def test_a_missing_quantity_is_said_plainly():
    assert "dc gain is infinite" in run("bandwidth", "1/s")


@pytest.mark.parametrize("option", [("--band", "5"), ("--band", "wide"), ("--damping", "1.5")])
def test_options_out_of_range(option):
    with pytest.raises(InputError, match=option[0]):
        run("step", "1/(s+1)", *option)


@pytest.mark.parametrize("kind", KINDS)
def test_a_page_has_the_working_and_a_plot(kind, tmp_path):
    run(kind, "5/((s+1)(s^2+s+4))", "--html", str(tmp_path / "page.html"))
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "<math" in page
    assert page.count("<img") == 1


def test_the_help_names_every_kind():
    words = run("--help").replace(",", " ").replace(".", " ").split()
    assert set(KINDS) <= set(words)
