"""`plot` draws the stored numbers."""

import imex_studies
import matplotlib.pyplot as plt
import numpy as np
import pytest

plt.switch_backend("Agg")

STUDY = {
    "problem": {"model": "linear", "domain": [0, 1], "modes": 12, "b": 0.6, "initial": {"u": "exp(sin(2*pi*x))"}},
    "time": {"start": 1, "end": 2},
    "epsilon": [1, 1e-4, 1e-7, 0],
    "refinement": {"steps": 200, "levels": 3},
    "cases": [{"scheme": "bdf2", "name": "_costs $5 or $6"}, {"scheme": "ars443"}],
}


@pytest.fixture(scope="module")
def orders():
    return imex_studies.run(STUDY)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def lines(ax):
    return {line.get_label(): line for line in ax.get_lines()}


def column(table, name, **where):
    return [value for at, value in enumerate(table[name]) if all(table[key][at] == own for key, own in where.items())]


def test_steps_has_the_errors_of_each_epsilon_and_reference_slopes(orders):
    _, ax = plt.subplots()
    assert orders.plot("steps", ax=ax, case="ars443", labels={"epsilon": "τ"}) is ax
    line, rows = lines(ax)["τ = 10⁻⁴"], {"case": "ars443", "epsilon": 1e-4}
    assert list(line.get_xdata()) == column(orders.errors, "dt", **rows)
    assert list(line.get_ydata()) == column(orders.errors, "error", **rows)
    x, y = np.log(lines(ax)["slope 3"].get_data())
    assert (y[1] - y[0]) / (x[1] - x[0]) == pytest.approx(3)
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_xlabel(), ax.get_ylabel()) == ("log", "log", "Δt", "L² error")
    assert len({line.get_marker() for label, line in lines(ax).items() if label.startswith("τ")}) == 4


def test_order_has_a_curve_for_each_case_and_a_place_for_zero(orders):
    ax = orders.plot("order")
    table = orders.tables["orders-by-epsilon"]
    assert list(lines(ax)["ars443"].get_ydata())[::-1] == column(table, "order", case="ars443")
    assert ax.get_xlim()[0] < 0 < ax.get_xlim()[1]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [r"_costs \$5 or \$6", "ars443"]
    ax.figure.canvas.draw()


@pytest.mark.parametrize(
    ("figure", "panels"), [("steps", 2), ("errors", 3), ("scaled", 2), ("uniform", 1), ("work", 1)]
)
def test_each_panel_gets_axes(orders, figure, panels):
    axes = np.ravel(orders.plot(figure))
    assert len(axes) == panels
    assert all(ax.get_lines() for ax in axes)
    axes[0].figure.canvas.draw()


def test_a_function_with_no_stiffness_has_one_curve():
    ax = imex_studies.converge(lambda steps: steps**-2.0, steps=8, levels=4).plot()
    assert "slope 2" in lines(ax)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"figure": "step"}, "did you mean `steps`"),
        ({"figure": "league"}, "not made of curves"),
        ({"figure": "measures"}, "needs a case with a `measure`"),
        ({"case": "ars434"}, "did you mean `ars443`"),
        ({"epsilon": [1, 0.5]}, "no case has ε = 0.5"),
        ({"field": "w"}, "no field `w`"),
        ({"labels": {"tau": "τ"}}, "`tau`"),
        ({"ax": "here"}, "give matplotlib's axes"),
    ],
)
def test_bad_choices_are_refused(orders, arguments, words):
    with pytest.raises(imex_studies.InputError, match=words):
        orders.plot(**arguments)


def test_one_axes_cannot_hold_two_panels(orders):
    with pytest.raises(imex_studies.InputError, match="choose with `case` or `panel`"):
        orders.plot("steps", ax=plt.subplots()[1])


@pytest.mark.parametrize("cells", [[4, 8, 16, 32], [3, 4, 5, 6], [12, 24, 48, 96, 192]])
def test_the_numbers_on_a_short_axis_do_not_overlap(cells):
    ax = imex_studies.converge(lambda cells: cells**-2.0, cells=cells).plot()
    ax.figure.canvas.draw()
    low, high = ax.get_xlim()
    labels = [
        own for own in ax.get_xticklabels(which="both") if own.get_text() and low <= own.get_position()[0] <= high
    ]
    boxes = [label.get_window_extent() for label in labels]
    assert boxes
    assert not any(box.overlaps(other) for at, box in enumerate(boxes) for other in boxes[:at])
