"""Seeded systems with axis poles, repeated poles, negative gain and right-half-plane zeros."""

import random

import numpy as np

from polemark.solver import System, s


def random_factor(rng, stable=False, axis=True):
    low = 1 if stable else -3
    shapes = [
        s + rng.choice([n for n in range(low, 9) if n]),
        s + rng.randint(1, 40) / 4,
        s**2 + rng.choice([n for n in range(low, 6) if n]) * s + rng.randint(7, 40),
    ]
    if axis and not stable:
        shapes.append(rng.choice([s, s, s**2 + rng.randint(1, 9)]))
    return rng.choice(shapes) ** rng.choice([1, 1, 1, 2])


def random_systems(count, seed, stable=False, axis=True):
    """Proper systems in lowest terms."""
    rng = random.Random(seed)
    found = []
    while len(found) < count:
        system = System(rng.choice([1, 1, 1, -1]) * rng.choice([0.7, 3.1, 11, 53, 310]))
        for _ in range(rng.randint(1, 3)):
            system /= random_factor(rng, stable, axis)
        for _ in range(rng.randint(0, 2)):
            system *= random_factor(rng, axis=False)
        if system.relative_degree >= 0 and system.cancelled() == system:
            found.append(system)
    return found


def floats(poly):
    return np.array([float(c) for c in poly.coefficients])


def closed_loop_poles(loop, gain):
    return np.roots(np.polyadd(floats(loop.den), float(gain) * floats(loop.num)))


def response(system, points):
    return np.polyval(floats(system.num), points) / np.polyval(floats(system.den), points)
