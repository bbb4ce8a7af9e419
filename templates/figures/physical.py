"""Drawings of physical systems. Every label is the caller's: "k", or "k = 40 N/m"."""

import cmath
import re
from collections.abc import Callable
from functools import cache, lru_cache, wraps
from typing import Literal, ParamSpec

from . import svg
from .drawing import LINE_WIDTH, TEXT_SIZE, TINT, Drawing
from .figure import Figure
from .lettering import text_width
from .svg import BLUE, ORANGE

Component = Literal["R", "L", "C"]
_SYMBOLS = {"R": "Resistor", "L": "Inductor", "C": "Capacitor"}
_SCHEMDRAW_UNIT = 36  # SVG units to one of schemdraw's
_HEIGHT = 120j  # of a circuit
_Arguments = ParamSpec("_Arguments")


def _figure(
    caption: str,
) -> Callable[[Callable[_Arguments, Drawing]], Callable[_Arguments, Figure]]:
    """Make a function that draws into one that returns a lazy Figure, cached by its arguments."""

    def decorate(draw: Callable[_Arguments, Drawing]) -> Callable[_Arguments, Figure]:
        @wraps(draw)
        def lazy(*args: _Arguments.args, **options: _Arguments.kwargs) -> Figure:
            return Figure(lambda: _drawn(draw, *args, **options), caption)

        return lazy

    return decorate


@lru_cache(maxsize=256)
def _drawn(draw: Callable[..., Drawing], *args: object, **options: object) -> str:
    return draw(*args, **options).svg


@_figure("A mass held by a spring and a damper")
def mass_spring_damper(
    mass: str = "m",
    spring: str = "k",
    damper: str = "b",
    force: str = "f(t)",
    position: str = "x(t)",
) -> Drawing:
    """A mass on rollers, tied to a wall, and pushed by a force in the direction of `position`."""
    drawing = Drawing()
    gap = max(150, _width(spring, damper) + 30)
    body = max(84, _width(mass) + 22)
    centre, floor = gap + body / 2, 62j
    _ground(drawing, -62j, floor)
    _ground(drawing, floor, floor + gap + body + 50)
    coils = [gap / 2 - 35 + 10 * turn + 9j * (-1) ** turn for turn in range(8)]
    drawing.line(*(p - 26j for p in (0, gap / 2 - 40, *coils, gap / 2 + 40, gap)))
    drawing.text(gap / 2 - 49j, spring)
    _dashpot(drawing, 32j, gap + 32j)
    drawing.text(gap / 2 + 8j, damper)
    drawing.box(centre, body + 96j)
    drawing.text(centre, mass)
    for side in (-1, 1):
        drawing.circle(centre + side * body / 3.4 + 55j, 6.3)
    drawing.arrow(gap + body, gap + body + 58, colour=ORANGE)
    drawing.text(gap + body + 64, force, "start", ORANGE)
    drawing.line(centre - 48j, centre - 76j, colour=BLUE)
    drawing.arrow(centre - 67j, centre + 46 - 67j, colour=BLUE)
    drawing.text(centre + 52 - 67j, position, "start", BLUE)
    return drawing


@_figure("A series RLC circuit")
def series_rlc(
    resistor: str = "R",
    inductor: str = "L",
    capacitor: str = "C",
    *,
    across: Component = "C",
    source: str = "v_i(t)",
    output: str = "v_o(t)",
    current: str = "i(t)",
) -> Drawing:
    """A voltage source that drives R, L and C; the output is the voltage `across` one of them."""
    labels = {"R": resistor, "L": inductor, "C": capacitor}
    drawing, shunt = Drawing(), labels.pop(across)
    end = _series_branch(drawing, labels, source, current)
    _part(drawing, _SYMBOLS[across], end, end + _HEIGHT)
    drawing.text(end + _HEIGHT / 2 - 16, shunt, "end")
    _output_port(drawing, end, end + 64, output)
    return drawing


@_figure("A parallel RLC circuit")
def parallel_rlc(
    resistor: str = "R",
    inductor: str = "L",
    capacitor: str = "C",
    *,
    through: Component | None = None,
    source: str = "i(t)",
    output: str = "",
) -> Drawing:
    """A current source that drives R, L and C.

    The output is their common voltage, or the current down `through` one of them.
    """
    labels = {"R": resistor, "L": inductor, "C": capacitor}
    drawing, x = Drawing(), 0.0
    _part(drawing, "SourceI", _HEIGHT, 0)
    drawing.text(_HEIGHT / 2 - 26, source, "end", ORANGE)
    for kind, label in labels.items():
        x += max(84, _width(label) + 48)
        _part(drawing, _SYMBOLS[kind], x, x + _HEIGHT)
        drawing.text(x + _HEIGHT / 2 - 16, label, "end")
        if kind != "C":
            drawing.dot(x)
            drawing.dot(x + _HEIGHT)
        if kind == through:
            drawing.add(svg.arrowhead(x + 28j, 1j, BLUE, 11))
            drawing.text(x + 9 + 21j, output or f"i_{kind}(t)", "start", BLUE)
    drawing.line(0, x)
    drawing.line(_HEIGHT, x + _HEIGHT)
    if through is None:
        _output_port(drawing, x, x + 64, output or "v(t)")
    return drawing


@_figure("An armature-controlled DC motor and its load")
def dc_motor(
    resistor: str = "R_a",
    inductor: str = "L_a",
    inertia: str = "J",
    friction: str = "b",
    *,
    source: str = "v_a(t)",
    current: str = "i_a(t)",
    back_emf: str = "v_b(t)",
    output: str = "ω(t)",
) -> Drawing:
    """The armature circuit, the shaft and a load with viscous friction. `inductor` may be ""."""
    drawing = Drawing()
    armature = {"R": resistor} | ({"L": inductor} if inductor else {})
    top = _series_branch(drawing, armature, source, current, least=_width(back_emf) + 80)
    motor, body = top + _HEIGHT / 2, max(44, _width(inertia) + 18)
    load = motor + 92 + body / 2
    wall = load + body / 2 + max(84, _width(friction) + 24)
    drawing.line(top, top + _HEIGHT)
    drawing.line(motor, load, width=4)
    drawing.box(motor, 14 + 58j)
    drawing.circle(motor, 23, TINT)
    drawing.text(motor, "Motor")
    drawing.text(motor - 30, back_emf, "end")
    _polarity(drawing, motor - 18, 33)
    drawing.box(load, body + 70j)
    drawing.text(load, inertia)
    _dashpot(drawing, wall, load + body / 2)
    drawing.text((wall + load + body / 2) / 2 - 25j, friction)
    _ground(drawing, wall + 30j, wall - 30j)
    turn = (cmath.exp(1j * (0.7 + 0.2 * step)) for step in range(25))
    drawing.arrow(*(motor + 58 + complex(10 * p.real, 22 * p.imag) for p in turn), colour=BLUE)
    drawing.text(motor + 58 - 37j, output, colour=BLUE)
    return drawing


def _width(*labels: str) -> float:
    return max(text_width(label, TEXT_SIZE) for label in labels)


def _series_branch(
    drawing: Drawing, labels: dict[str, str], source: str, current: str, least: float = 0
) -> float:
    """A voltage source, components along the top wire and the return wire. Gives their end."""
    _part(drawing, "SourceV", _HEIGHT, 0)
    drawing.text(_HEIGHT / 2 - 26, source, "end", ORANGE)
    x = 0.0
    for kind, label in labels.items():
        length = max(96, _width(label) + 22)
        _part(drawing, _SYMBOLS[kind], x, x + length)
        drawing.text(x + length / 2 - 24j, label)
        x += length
    end = max(x + 44, least)
    drawing.line(x, end)
    drawing.line(_HEIGHT, end + _HEIGHT)
    if current:
        drawing.add(svg.arrowhead(end - 20, 1, length=11))
        drawing.text(end - 25 - 17j, current)
    return end


def _output_port(drawing: Drawing, start: float, end: float, label: str) -> None:
    for level in (0, _HEIGHT):
        drawing.line(start + level, end + level)
        drawing.dot(start + level)
        drawing.circle(end + level, 3.5)
    _polarity(drawing, end + _HEIGHT / 2, 43)
    drawing.text(end + _HEIGHT / 2 - 16, label, "start", BLUE)


def _polarity(drawing: Drawing, middle: complex, reach: float) -> None:
    drawing.text(middle - 1j * reach, "+")
    drawing.text(middle + 1j * reach, "−")


def _ground(drawing: Drawing, start: complex, end: complex) -> None:
    """A fixed surface, hatched on the right-hand side as one goes from `start` to `end`."""
    along = (end - start) / abs(end - start)
    feet = [start + along * distance for distance in range(8, int(abs(end - start)) + 1, 8)]
    hatching = "".join(svg.path_data([foot, foot + along * (-8 + 8j)]) for foot in feet)
    drawing.add(svg.stroke(hatching, svg.GREY), start + along * 8j)
    drawing.line(start, end)


def _dashpot(drawing: Drawing, start: complex, end: complex) -> None:
    middle, along = (start + end) / 2, (end - start) / abs(end - start)
    cylinder = (14 - 11j, -14 - 11j, -14 + 11j, 14 + 11j)
    drawing.line(start, middle - 14 * along)
    drawing.line(*(middle + along * corner for corner in cylinder))
    drawing.line(middle - 7.5j, middle + 7.5j, width=2.6)
    drawing.line(middle, end)


def _part(drawing: Drawing, name: str, start: complex, end: complex) -> None:
    middle = (start + end) / 2
    drawing.add(svg.moved(_symbol(name, end - start), start), start, end, middle - 18, middle + 18)


@cache
def _symbol(name: str, span: complex) -> str:
    """One of schemdraw's two-terminal elements, with leads from 0 to `span`."""
    import schemdraw
    from schemdraw import elements

    sheet = schemdraw.Drawing(canvas="svg", show=False, lw=LINE_WIDTH, color=svg.INK)
    end = span.conjugate() / _SCHEMDRAW_UNIT
    sheet.add(getattr(elements, name)().endpoints((0, 0), (end.real, end.imag)))
    page = sheet.get_imagedata("svg").decode()
    shapes = page[page.index(">") + 1 : page.rindex("</svg>")].replace("stroke-dasharray:-;", "")
    return re.sub(r"-?\d+\.\d{2,}(e-?\d+)?", lambda found: svg.coordinate(float(found[0])), shapes)
