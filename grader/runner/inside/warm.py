"""Load what notebooks use, and call it once: these libraries put off much work until first use."""

import contextlib
import importlib
from functools import cache

from .shell import jupyter_shell

_MODULES = ("fractions", "decimal", "cmath", "numpy.polynomial", "numpy.random", "scipy.signal")
_MODULES += ("scipy.optimize", "scipy.integrate", "control.matlab", "IPython.display")
_EXERCISE = """
import control as ct, matplotlib.pyplot as plt, numpy as np, sympy as sp
s = ct.tf("s")
G = 10 * (s + 2) / (s * (s + 1) * (s + 5))
T = ct.feedback(G)
ct.margin(G), ct.step_info(T), T.poles(), ct.ss(T), str(T), np.roots([1, 2, 3])
x, K = sp.symbols("x K", real=True)
sp.solve(x**2 + K * x + 2, x), sp.simplify((x**2 - 1) / (x + 1)), sp.apart(1 / (x**2 + x))
sp.reduce_inequalities([K > 0, 8 - K > 0], K), sp.latex(sp.Matrix([[x, 1], [2, K]]).det())
plt.plot([1, 2]), plt.close("all")
"""


@cache
def warm_up() -> None:
    """A library that is broken here fails again in the notebook, where it is reported."""
    for module in _MODULES:
        with contextlib.suppress(Exception):
            importlib.import_module(module)
    with contextlib.suppress(Exception):
        exec(_EXERCISE, {})
    with contextlib.suppress(Exception):
        jupyter_shell().transform_cell("%time pass")
