"""The kinds of `polemark solve`: how each is read, worked, written as JSON and plotted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from ... import solver
from ...solver import Poly, System
from ...solver.gain_range import GainRange
from ...solver.margins import Margins
from ...solver.root_locus import BranchEnd, RootLocus
from ..figures import Figure, bode_plot, nyquist_plot, pole_zero_plot, root_locus_plot, step_plot
from .bandwidth import bandwidth_working, resonance_working
from .bode import bode_working
from .gain_range import gain_range_working
from .laplace import partial_fractions_working
from .margins import margins_working
from .nyquist import nyquist_working
from .pieces import paragraphs
from .reading import read_loop, read_polynomial, read_system
from .root_locus import damping_gain_working, root_locus_working
from .routh import routh_working
from .steady_state import steady_state_working
from .step import step_working


@dataclass(frozen=True)
class Options:
    band: float = 0.02
    positive: bool = False
    damping: float | None = None


@dataclass(frozen=True)
class Kind:
    """`working` and each of the JSON `fields` are functions of the result of `analyse`."""

    title: str
    symbol: str
    analyse: Callable[[System, Options], Any]
    working: Callable[[Any], str]
    fields: Mapping[str, Callable[[Any], Any]]
    plot: Callable[[System, Options], Figure]
    read: Callable[[str], System] = read_system
    # The fields that exist even where the analysis as a whole does not.
    still_known: Callable[[System], dict[str, Any]] = lambda _: {}


def _attributes(*names: str) -> dict[str, Callable[[Any], Any]]:
    return {name: attrgetter(name) for name in names}


def _records(items: Any, *names: str) -> list[dict[str, Any]]:
    return [{name: getattr(item, name) for name in names} for item in items]


def _gain_range(loop: System, options: Options) -> GainRange:
    result = solver.gain_range(loop)
    return result.positive() if options.positive else result


def _characteristic(system: System) -> Poly:
    return system.den if system.den.degree else system.num


def _roots_plot(system: System, _: Options) -> Figure:
    return pole_zero_plot(poles=_characteristic(system).roots(), annotated=True, caption="Roots")


def _locus_plot(loop: System, options: Options) -> Figure:
    return root_locus_plot(
        loop, annotated=True, damping=[options.damping] if options.damping else []
    )


def _margins_note(result: Margins) -> str | None:
    if result.has_unit_gain_everywhere:
        return "The gain is 1 at every frequency, so no gain crossover is isolated."
    if result.is_real_everywhere:
        return "The loop gain is real at every frequency, so no phase crossover is isolated."
    return None


@dataclass(frozen=True)
class _Locus:
    rules: RootLocus
    damping: float | None

    def working(self) -> str:
        rules = root_locus_working(self.rules)
        if self.damping is None:
            return rules
        try:
            gains = damping_gain_working(self.rules.loop, self.damping)
        except solver.Undefined as reason:
            gains = str(reason)
        return paragraphs(rules, f"**Gain for a damping ratio.** {gains}")

    def damping_points(self) -> list[dict[str, Any]] | None:
        if self.damping is None:
            return None
        try:
            return _records(
                solver.gains_for_damping(self.rules.loop, self.damping), "point", "gain"
            )
        except solver.Undefined:
            return None


def _angles(ends: tuple[BranchEnd, ...]) -> list[dict[str, Any]]:
    return _records(ends, "point", "angles")


KINDS: dict[str, Kind] = {
    "gain-range": Kind(
        "Stable range of gain",
        "L",
        _gain_range,
        gain_range_working,
        {
            "intervals": lambda result: result.pairs,
            "limits": lambda result: _records(result.limits, "gain", "frequencies"),
        },
        plot=lambda loop, _: root_locus_plot(loop, annotated=True, caption="Root locus for K > 0"),
        read=read_loop,
    ),
    "routh": Kind(
        "Routh array",
        "",
        lambda system, _: solver.routh(_characteristic(system)),
        routh_working,
        _attributes("rhp", "axis", "lhp", "is_stable"),
        plot=_roots_plot,
        read=read_polynomial,
    ),
    "margins": Kind(
        "Stability margins",
        "L",
        lambda loop, _: solver.margins(loop),
        margins_working,
        {
            "gain_crossovers": lambda m: _records(m.gain_crossovers, "omega", "phase_margin_deg"),
            "phase_crossovers": lambda m: _records(m.phase_crossovers, "omega", "gain_margin_db"),
            **_attributes("delay_margin", "is_stable"),
            "note": _margins_note,
        },
        plot=lambda loop, _: bode_plot(loop, margins=True),
    ),
    "nyquist": Kind(
        "Nyquist criterion",
        "L",
        lambda loop, _: solver.nyquist(loop),
        nyquist_working,
        {
            **_attributes("P", "N", "Z", "is_stable"),
            "crossings": lambda result: _records(result.crossings, "omega", "value"),
        },
        plot=lambda loop, _: nyquist_plot(loop, annotated=True),
    ),
    "step": Kind(
        "Step response",
        "G",
        lambda system, options: solver.step_metrics(system, options.band),
        step_working,
        _attributes("final_value", "overshoot_percent", "peak_time", "settling_time", "rise_time"),
        plot=lambda G, options: step_plot(G, annotated=True, band=options.band, rise=True),
        still_known=lambda G: {"final_value": G.dc_gain()} if G.cancelled().is_stable() else {},
    ),
    "bandwidth": Kind(
        "Bandwidth",
        "G",
        lambda system, _: solver.bandwidth(system),
        bandwidth_working,
        _attributes("omega", "dc_gain"),
        plot=lambda system, _: bode_plot(system, phase=False),
    ),
    "root-locus": Kind(
        "Root locus",
        "L",
        lambda loop, options: _Locus(solver.root_locus(loop), options.damping),
        _Locus.working,
        {
            "centroid": lambda locus: locus.rules.centroid,
            "breakpoints": lambda locus: [found.point for found in locus.rules.break_points],
            "axis_crossings": lambda locus: _records(locus.rules.axis_crossings, "omega", "gain"),
            "origin_gain": lambda locus: locus.rules.origin_gain,
            "segments": lambda locus: [(part.low, part.high) for part in locus.rules.segments],
            "asymptote_angles": lambda locus: locus.rules.asymptote_angles,
            "departures": lambda locus: _angles(locus.rules.departures),
            "arrivals": lambda locus: _angles(locus.rules.arrivals),
            "damping_points": _Locus.damping_points,
        },
        plot=_locus_plot,
        read=read_loop,
    ),
    "bode": Kind(
        "Bode sketch",
        "G",
        lambda system, _: solver.bode_form(system),
        bode_working,
        {
            **_attributes("gain", "integrators", "corners"),
            "magnitude_points": lambda form: form.magnitude_points(),
            "phase_points": lambda form: form.phase_points(),
        },
        plot=lambda system, _: bode_plot(system, annotated=True, curves="both"),
    ),
    "resonance": Kind(
        "Resonance",
        "G",
        lambda system, _: solver.resonance(system),
        resonance_working,
        _attributes("omega", "peak", "peak_db", "relative_peak"),
        plot=lambda system, _: bode_plot(system, phase=False),
    ),
    "partial-fractions": Kind(
        "Partial fractions",
        "F",
        lambda system, _: solver.partial_fractions(system),
        partial_fractions_working,
        {
            "direct": lambda result: result.direct.coefficients if result.direct else [],
            "residues": lambda result: _records(result.residues, "pole", "power", "coefficient"),
        },
        plot=lambda system, _: pole_zero_plot(system, annotated=True),
    ),
    "steady-state": Kind(
        "Steady-state error",
        "L",
        lambda loop, _: solver.steady_state(loop),
        steady_state_working,
        _attributes(
            "system_type",
            "position_constant",
            "velocity_constant",
            "acceleration_constant",
            "step_error",
            "ramp_error",
            "parabola_error",
        ),
        plot=lambda loop, _: step_plot(loop.feedback(), caption="Closed-loop step response"),
    ),
}
