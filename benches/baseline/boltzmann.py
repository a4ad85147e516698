"""Speed baseline: our form of the fast spectral method for the Boltzmann operator, in NumPy.

`python boltzmann.py POINTS` prints the seconds of one evaluation and the L2 norm of its result.
It takes the same few transforms as we do, and batches them over angles and cells where that is faster.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray

MAX_VELOCITY = 9.0
CUT = 0.87
Array = NDArray[np.float64]


def filters(points: int) -> Array:
    """The factors of the modes, by pair of perpendicular directions and then by direction."""
    pairs = max(-(-points // 6), 4)
    radius = CUT * MAX_VELOCITY
    k = np.fft.fftfreq(points, 1 / points) * np.pi / MAX_VELOCITY
    angles = np.pi / 2 * ((np.arange(pairs)[:, None] + 0.5) / pairs + np.arange(2))[..., None, None]
    factors: Array = 2 * radius * np.sinc(radius / np.pi * (k[:, None] * np.cos(angles) + k * np.sin(angles)))
    factors[..., points // 2, :] = factors[..., points // 2] = 0
    return factors


def operator(f: Array, maxwellian: Array, factors: Array) -> Array:
    """Q+(f) - Q+(M) - (f - M), for cells along the first axis."""
    spectrum = np.fft.fft2((f - maxwellian) + 1j * (f + maxwellian))
    lines = np.fft.ifft2(factors[:, :, None] * spectrum)
    result: Array = (lines[:, 0] * lines[:, 1]).imag.sum(axis=0) / (2 * len(factors)) - (f - maxwellian)
    return result


def main() -> None:
    points = int(sys.argv[1])
    v = (2 * np.arange(points) + 1) * MAX_VELOCITY / points - MAX_VELOCITY

    def maxwellian(u: float, t: float) -> Array:
        values: Array = np.exp(-((v[:, None] - u) ** 2 + v**2) / (2 * t)) / (2 * np.pi * t)
        return values

    factors = filters(points)
    least = float("inf")
    for cells in (1, 4, 16):
        f = np.tile((maxwellian(1, 0.5) + maxwellian(-1, 0.5)) / 2, (cells, 1, 1))
        relaxed = np.tile(maxwellian(0, 1), (cells, 1, 1))
        for _ in range(20):
            start = time.perf_counter()
            result = operator(f, relaxed, factors)
            least = min(least, (time.perf_counter() - start) / cells)
    print(least, np.linalg.norm(result[0]))


if __name__ == "__main__":
    main()
