"""general-linear/errors.csv: u_t + v_x = 0, v_t + u_x = (0.6u − v)/ε with u = sin 2πx, from t = 1 to 2.

The one Fourier mode is a system y′ = (F + Q)y of two unknowns. The stages of the first step are exact, and the result is
the last stage of the last step. All is in 40 digits.
"""

from __future__ import annotations

import json
import re
from typing import Any

import mpmath as mp
import numpy as np
from common import FOLDER, check_errors

mp.mp.dps = 40
B = mp.mpf("0.6")
IDENTITY = mp.eye(2)


def coefficients(scheme: str) -> list[Any]:
    """c, U and V, and then A and B of the explicit and of the implicit half, as they stand in the file."""
    text = (FOLDER / "general-linear" / f"{scheme}.yaml").read_text(encoding="utf-8")
    return [json.loads(entries, parse_float=mp.mpf) for entries in re.findall(r"\[[-+0-9.e, \[\]]*\]", text)]


def kron(scalars: Any, block: Any) -> Any:
    return mp.matrix(np.kron(np.array(scalars), np.array(block.tolist())).tolist())


def error(scheme: str, epsilon: float, steps: int) -> float:
    c, u, v, explicit_a, explicit_b, implicit_a, implicit_b = coefficients(scheme)
    dt, wave = mp.mpf(1) / steps, -2j * mp.pi
    f, q = mp.matrix([[0, wave], [wave, 0]]), mp.matrix([[0, 0], [B, -1]]) / epsilon

    def exact(t: Any) -> Any:
        return mp.expm((f + q) * t) * mp.matrix([1, B])

    # The stages Y give the values y that a step starts from, and those that it ends with.
    coupling = mp.eye(2 * len(c)) - dt * (kron(explicit_a, f) + kron(implicit_a, q))
    before = kron(u, IDENTITY) ** -1 * coupling
    after = kron(v, IDENTITY) * before + dt * (kron(explicit_b, f) + kron(implicit_b, q))
    first = mp.matrix([value for node in c for value in exact(1 + node * dt)])
    last = (before**-1 * after) ** (steps - 1) * first
    # The L² norm of a sine is its amplitude over √2.
    return float(mp.norm(last[len(last) - 2 :, 0] - exact(2), 1) / mp.sqrt(2))


check_errors("general-linear/errors.csv", error, relative=1e-4, case="scheme")
