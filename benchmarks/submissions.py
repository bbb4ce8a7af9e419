"""The two kinds of simulated submission, for the four headline problems."""

import json
import math
import random
from pathlib import Path

from polemark.generator.sheet import Sheet
from polemark.grader.demo.simulation import hand_in, simulated_answers
from polemark.problem_bank.draw import restore
from polemark.solver import Poly
from polemark.templates.notebook.cells import code_cell

# What a student might write with python-control. It plots nothing, as Polemark would skip that.
_WORKING = """\
import control as ct
import numpy as np

routh = ct.tf({routh})
a = routh.den[0][0]
limit, _, crossover, _ = ct.margin(routh)

loop, K = ct.tf({nyquist}), {K}
omegas, crossings = ct.phase_crossover_frequencies(loop)
P = int(np.sum(loop.poles().real > 0))
Z = int(np.sum(ct.feedback(K * loop).poles().real > 0))

T = ct.tf([{step[0]}], [1, {step[1]}, {step[2]}])
wn, zeta = (values[0] for values in ct.damp(T, doprint=False)[:2])
info = ct.step_info(T, T=np.linspace(0, 6 / (zeta * wn), 600))

G = ct.tf({bode})
omega = np.geomspace({span[0]}, {span[1]}, 61)
response = ct.frequency_response(G, omega)
corners = np.abs(np.concatenate([G.poles(), G.zeros()]))
integrators = int(np.sum(corners < 1e-9))
"""

_COMPUTED = {
    "q1_polynomial": 'f"s^3 + {a[1]}*s^2 + {a[2]}*s + {a[3]} + {routh.num[0][0][0]}*K"',
    "q1_gain_range": "(-1 / routh.dcgain(), limit)",
    "q1_frequency": "crossover",
    "q2_open_loop_poles": "P",
    "q2_frequencies": "omegas[omegas > 0]",
    "q2_crossings": "crossings",
    "q2_gain_range": "tuple(sorted(-1 / crossings))",
    "q2_encirclements": "Z - P",
    "q2_closed_loop_poles": "Z",
    "q3_natural_frequency": "wn",
    "q3_damping_ratio": "zeta",
    "q3_overshoot": 'info["Overshoot"]',
    "q3_peak_time": 'info["PeakTime"]',
    "q3_settling_time": "4 / (zeta * wn)",
    "q4_gain": "G.num[0][0][-1] / G.den[0][0][-1 - integrators]",
    "q4_corners": "corners[corners > 1e-9]",
    "q4_magnitude": "list(zip(omega, 20 * np.log10(response.magnitude)))",
    "q4_phase": "list(zip(omega, np.degrees(np.unwrap(response.phase))))",
}


def hand_in_typed(sheet: Sheet, handout: Path, submission: Path) -> None:
    """Right answers, typical mistakes and blanks, typed as literals."""
    hand_in(handout, simulated_answers(sheet, random.Random(sheet.code)), submission)


def hand_in_computed(sheet: Sheet, handout: Path, submission: Path) -> None:
    """Every answer computed with python-control from the numbers in the statement."""
    hand_in(handout, _COMPUTED, submission)
    notebook = json.loads(submission.read_text(encoding="utf-8"))
    notebook["cells"].insert(2, code_cell("working", _working(sheet)))
    submission.write_text(json.dumps(notebook, indent=1), encoding="utf-8")


def _working(sheet: Sheet) -> str:
    routh, nyquist, step, bode = (restore(q.variant.parameters) for q in sheet.questions)
    return _WORKING.format(
        routh=_coefficients(routh["gain"], routh["zeros"], routh["poles"]),
        nyquist=_coefficients(nyquist["gain"], nyquist["zeros"], nyquist["poles"]),
        K=float(nyquist["K"]),
        step=[float(number) for number in step["given"]],
        bode=_coefficients(
            bode["gain"], [bode["zero"]], bode["poles"] + [[1, 0]] * bode["integrators"]
        ),
        span=sheet.items[-1].part.key.span,
    )


def _coefficients(gain: float, zeros: list[list[float]], poles: list[list[float]]) -> str:
    num = math.prod(map(Poly, zeros), start=Poly([gain]))
    den = math.prod(map(Poly, poles), start=Poly([1]))
    return ", ".join(str([float(c) for c in poly.coefficients]) for poly in (num, den))
