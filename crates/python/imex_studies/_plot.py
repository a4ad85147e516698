"""The panels of a figure on matplotlib's axes. The curves, their looks and their labels all come from the program."""

from __future__ import annotations

import importlib
import math
from typing import Any

import numpy as np

from ._faults import InputError

_PANEL_INCHES = (3.6, 3.8)
_COLUMNS = 3


def draw(panels: list[dict[str, Any]], ax: Any, has_math: bool) -> Any:
    """Returns the axes: one for a single panel, and else a list."""
    axes = _new_axes(len(panels)) if ax is None else list(np.ravel(np.array(ax, dtype=object)))
    if not all(hasattr(own, "set_xscale") for own in axes):
        raise InputError(f"`ax` is {type(ax).__name__}; give matplotlib's axes, or a list of them")
    if len(axes) < len(panels):
        listed = "; ".join(
            f"{number} {panel['title'] or panel['y']['label']}" for number, panel in enumerate(panels, 1)
        )
        raise InputError(
            f"the figure has {len(panels)} panels ({listed}); give `ax` as many axes, or choose with `case` or `panel`"
        )
    for panel, own in zip(panels, axes):
        _draw_panel(panel, own, has_math)
    return axes[0] if len(panels) == 1 else axes[: len(panels)]


def _new_axes(count: int) -> list[Any]:
    try:
        pyplot = importlib.import_module("matplotlib.pyplot")
    except ImportError as lack:
        raise ImportError("`plot` needs matplotlib; install it, or `write` the results to get the figures") from lack
    rows = math.ceil(count / _COLUMNS)
    columns = math.ceil(count / rows)
    figure = pyplot.figure(figsize=(columns * _PANEL_INCHES[0], rows * _PANEL_INCHES[1]), constrained_layout=True)
    return [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def _draw_panel(panel: dict[str, Any], ax: Any, has_math: bool) -> None:
    def shown(text: str) -> str:
        return text if has_math else text.replace("$", r"\$")

    values = {name: [value for series in panel["series"] for value in series[name] if value] for name in "xy"}
    entries: dict[str, Any] = {}
    for series in panel["series"]:
        line = _draw_series(series, ax)
        if series["label"]:
            line.set_label(shown(series["label"]))
            entries.setdefault(shown(series["label"]), line)
    for name in "xy":
        axis, set_scale = panel[name], getattr(ax, f"set_{name}scale")
        if axis["has_zero"] and values[name] and any(0 in series[name] for series in panel["series"]):
            set_scale("symlog", linthresh=min(values[name]))
        elif axis["log"]:
            set_scale("log", nonpositive="mask")
            _label_few_minor_ticks(getattr(ax, f"{name}axis"))
        if axis["holding"]:
            ax.update_datalim([(value, value) for value in axis["holding"]], updatex=name == "x", updatey=name == "y")
        getattr(ax, f"set_{name}label")(shown(axis["label"]))
    ax.autoscale_view()
    ax.set_title(shown(panel["title"]))
    if entries:
        # Below the axes it covers no curve, but only a constrained layout makes room for it there.
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncol": 2, "frameon": False}
        place = below if ax.figure.get_constrained_layout() else {}
        legend = ax.legend(list(entries.values()), [" "] * len(entries), fontsize="small", **place)
        # Older versions would drop a label that starts with an underscore, if it were given above.
        for text, label in zip(legend.get_texts(), entries):
            text.set_text(label)


def _label_few_minor_ticks(axis: Any) -> None:
    """On a short logarithmic axis, matplotlib labels so many of them that they overlap."""

    def label(value: float, _place: int) -> str:
        low, high = sorted(axis.get_view_interval())
        digit, power = f"{value:.0e}".split("e")
        powers_of_ten = math.floor(math.log10(high)) - math.ceil(math.log10(low)) + 1
        is_shown = digit in "25" and powers_of_ten < 2
        return rf"$\mathdefault{{{digit}\times10^{{{int(power)}}}}}$" if is_shown else ""

    axis.set_minor_formatter(label)


def _draw_series(series: dict[str, Any], ax: Any) -> Any:
    x, y = (np.array(series[name], dtype=float) for name in "xy")
    pen, marker = series["pen"], series["marker"]
    look: dict[str, Any] = {"linestyle": "none"}
    if pen:
        # matplotlib measures dashes in widths of the line.
        dashes = (0, [length / pen["width"] for length in pen["dashes"]]) if pen["dashes"] else "-"
        look.update(color=pen["colour"], linewidth=pen["width"], linestyle=dashes)
    if marker:
        inside = "white" if marker["open"] else marker["colour"]
        look.update(
            marker=marker["sign"], markersize=marker["size"], markeredgecolor=marker["colour"], markerfacecolor=inside
        )
    if series["at_top"]:
        return ax.plot(x, np.full_like(x, 0.97), transform=ax.get_xaxis_transform(), **look)[0]
    return ax.plot(x, y, **look)[0]
