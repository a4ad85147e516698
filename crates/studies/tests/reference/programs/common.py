"""What the reference programs share: the coefficients of the schemes, and the comparison with a file."""

from __future__ import annotations

import csv
import json
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from math import comb
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent

Matrix = list[list[Fraction]]


def bdf(q: int) -> tuple[list[Fraction], list[Fraction], Fraction]:
    """alpha, gamma and beta of y[q] + Σ alpha[i]·y[i] = Δt·Σ gamma[i]·F[i] + Δt·beta·Q[q]/ε, for i < q."""
    beta = Fraction(1) / sum(Fraction(1, j) for j in range(1, q + 1))
    signs = [1 if (q - i) % 2 == 0 else -1 for i in range(q)]
    alpha = [beta * signs[i] * sum(Fraction(comb(j, q - i), j) for j in range(1, q + 1)) for i in range(q)]
    return alpha, [-beta * signs[i] * comb(q, i) for i in range(q)], beta


def tableaus(name: str) -> tuple[Matrix, Matrix]:
    """The explicit and the implicit half of a pair in schemes.json, each with its weights as a last row."""

    def plain(text: str) -> str:
        return re.sub(r"[^a-z0-9*]", "", text.lower())

    pairs = json.loads((FOLDER / "schemes.json").read_text(encoding="utf-8"))["runge_kutta"]
    pair = next(pair for key, pair in pairs.items() if plain(key) == plain(name))
    explicit, implicit = (
        [[Fraction(entry) for entry in row] for row in [*pair[half]["a"], pair[half]["b"]]]
        for half in ("explicit", "implicit")
    )
    return explicit, implicit


def rows_of(file: str) -> list[dict[str, str]]:
    with (FOLDER / file).open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def check_errors(
    file: str, error: Callable[[str, float, int], float], relative: float, absolute: float = 0, case: str = "case"
) -> None:
    """Prints the rows of a file as they are computed here, and exits with 1 if one differs from the file.

    `case` names the first column. The command line may give the most steps of the rows that are to be taken.
    """
    most_steps = int(sys.argv[1]) if len(sys.argv) > 1 else sys.maxsize
    rows = [row for row in rows_of(file) if int(row["steps"]) <= most_steps]
    wrong = 0
    print(f"{case},epsilon,steps,error")
    for row in rows:
        computed, stored = error(row[case], float(row["epsilon"]), int(row["steps"])), float(row["error"])
        print(f"{row[case]},{row['epsilon']},{row['steps']},{computed:.6e}")
        if not abs(computed - stored) <= relative * stored + absolute:
            print(f"{file} has {row['error']} there", file=sys.stderr)
            wrong += 1
    print(f"{file}: {len(rows) - wrong} of {len(rows)} rows agree", file=sys.stderr)
    if wrong or not rows:
        sys.exit(1)
