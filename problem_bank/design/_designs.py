"""What the design problems share: round limits, wording, and python-control as a second method."""

from functools import cache
from typing import Any

import numpy as np

from ...answers import Controller, Limit
from ...solver import System
from ...solver.compensators import rounded
from ...templates.figures import Figure, feedback_loop
from ...templates.figures.design import design_plot
from .. import brute_force

_STEP_SAMPLES = 700


def round_limit(value: float) -> float:
    """Two significant figures, as a specification would be written."""
    return float(rounded(value, 2))


def loop_figure(plant: System | str) -> Figure:
    return feedback_loop("C(s)", plant, names=("Controller", "Plant"))


def verification(key: Controller) -> dict[str, Any]:
    """For a solution's last lines: `<< C >>`, `<< achieved() >>` and `<< design >>`."""
    return {
        "C": key.value,
        "achieved": lambda: key.table(key.design),
        "design": design_plot(key, key.design, "This design against the specifications"),
    }


def confirmed(key: Controller) -> Any:
    """The key's controller if python-control finds that it works, and otherwise what fails."""
    import control

    controller = key.value.to_control()
    loop: Any = controller * key.plant.to_control()
    closed: Any = control.feedback(loop)
    poles = closed.poles()
    if poles.real.max() >= 0:
        return "an unstable loop"
    margins = cache(lambda: brute_force.margins_of(loop))
    times = np.linspace(0, 8 / -poles.real.max(), _STEP_SAMPLES)
    step: Any = cache(lambda: control.step_info(closed, times, SettlingTimeThreshold=key.band))
    upper = poles[poles.imag.argmax()]
    measures = {
        "phase margin": lambda: margins()["phase margin"],
        "crossover": lambda: margins()["crossover"],
        "Kv": lambda: velocity_constant(loop),
        "overshoot": lambda: step()["Overshoot"],
        "settling time": lambda: step()["SettlingTime"],
        "damping ratio": lambda: -upper.real / abs(upper),
        "natural frequency": lambda: abs(upper),
    }
    for each in key.specifications:
        found = measures[each.quantity]() if isinstance(each, Limit) else list(poles)
        if not each.holds(found, slack=0):  # pyright: ignore[reportArgumentType]
            return f"{each.title(key.band)}: {found}"
    return controller


def velocity_constant(loop: Any) -> float:
    return abs(1e-7 * loop(1e-7j, warn_infinite=False))


def if_stable(controller: System, plant: System) -> System | None:
    """For follow-through: no slip excuses a design whose loop is unstable."""
    return controller if (controller * plant).characteristic(1).is_stable() else None
