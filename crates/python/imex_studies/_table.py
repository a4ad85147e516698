"""A table as pandas and polars take it."""

from __future__ import annotations

import html
from typing import Any

_MOST_SHOWN = 40


class Table(dict[str, list[Any]]):
    """A list for each column, with None for an empty cell. Pass it to `pandas.DataFrame` or `polars.DataFrame`."""

    def _shown(self) -> list[list[str]]:
        """The names and the first rows, without the columns that are empty."""
        filled = {name: cells for name, cells in self.items() if any(cell is not None for cell in cells)}
        rows = [[_short(cell) for cell in row] for row in zip(*(cells[:_MOST_SHOWN] for cells in filled.values()))]
        is_cut = any(len(cells) > _MOST_SHOWN for cells in filled.values())
        return [list(filled), *rows, *([["…"] * len(filled)] if is_cut else [])]

    def __str__(self) -> str:
        lines = self._shown()
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _repr_html_(self) -> str:
        rows = "".join(
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in line) + "</tr>"
            for tag, line in zip(["th"] + ["td"] * (_MOST_SHOWN + 1), self._shown())
        )
        return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'


def _short(cell: object) -> str:
    return "" if cell is None else f"{cell:.4g}" if isinstance(cell, float) else str(cell)
