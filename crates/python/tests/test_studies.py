"""Schemes and studies give what the command gives."""

import base64
import json
import re
import runpy
import subprocess
from fractions import Fraction

import imex_studies
import numpy as np
import pandas
import polars
import pytest
from imex_studies import InputError, NotFound, design, run, scheme, verify

STUDY = {
    "title": "<b>$mine$</b>",
    "problem": {
        "model": "linear",
        "domain": (0, 1),
        "modes": 8,
        "b": Fraction(3, 5),
        "initial": {"u": "exp(sin(2*pi*x))"},
    },
    "time": {"start": 1, "end": 2},
    "epsilon": np.array([1, 1e-3, 1e-7]),
    "refinement": {"steps": 400, "levels": 3},
    "cases": [{"scheme": "bdf2", "name": "=a: #1", "expect": {"order": 2}}, {"scheme": "bdf3", "expect": None}],
}
THIRD, HALF = Fraction(1, 3), Fraction(1, 2)
# ARS(1,2,2) with its inner stage at 1/3 instead, which keeps order 2.
EXPLICIT = ([[0, 0], [THIRD, 0]], [-HALF, 3 * HALF])
IMPLICIT = ([[0, 0], [0, THIRD]], [-HALF, 3 * HALF])


def studies(*words):
    return subprocess.run(["studies", *map(str, words)], capture_output=True, encoding="utf-8", check=False)


def test_a_dict_a_file_and_the_command_give_the_same_folder(tmp_path):
    orders = run(STUDY, tmp_path / "dict")
    assert (orders.verdict, orders.cases) == ("pass", ["=a: #1", "bdf3"])
    study = tmp_path / "study.yaml"
    study.write_text(json.loads((tmp_path / "dict/provenance.json").read_text("utf-8"))["study"], "utf-8")
    run(study, threads=1).write(tmp_path / "file")
    assert studies("run", study, "--out", tmp_path / "command").returncode == 0
    for name in ["errors.csv", "orders.csv", "audit.csv", "errors.png"]:
        assert len({(tmp_path / folder / name).read_bytes() for folder in ["dict", "file", "command"]}) == 1
    assert ", 0 in the store" not in studies("run", study, "--out", tmp_path / "dict").stderr


def test_tables_go_straight_into_pandas_and_polars(tmp_path):
    orders = run(STUDY, tmp_path)
    assert (
        polars.DataFrame(orders.errors)
        .drop("cells", "note")
        .equals(polars.read_parquet(tmp_path / "errors.parquet").drop("cells", "note"))
    )
    for table in orders.tables.values():
        assert pandas.DataFrame(table).shape == polars.DataFrame(table).shape
    assert pandas.DataFrame(orders.orders).uniform_order.tolist() == pytest.approx([2, 3], abs=0.05)
    assert imex_studies.fit(orders.errors).uniform_order == pytest.approx(orders.uniform_order, abs=0.01)


def test_a_notebook_gets_the_table_and_a_figure_and_text_stays_text():
    orders = run({**STUDY, "cases": [{"scheme": "bdf2", "name": "<i>x</i>"}]})
    page = orders._repr_html_()
    assert "<th>uniform order</th>" in page and "&lt;b&gt;$mine$" in page
    assert "<i>" not in page + orders.errors._repr_html_()
    assert b"<svg" in base64.b64decode(re.search(r'base64,([^"]*)', page)[1])


def test_a_fault_in_a_dict_names_its_keys():
    with pytest.raises(InputError, match=r"the study, at `cases\[1\].expect.ordr`: .*did you mean `order`"):
        run({**STUDY, "cases": [{"scheme": "bdf2"}, {"scheme": "bdf3", "expect": {"ordr": 3}}]})
    with pytest.raises(InputError, match="is a function"):
        run({**STUDY, "problem": {**STUDY["problem"], "initial": {"u": np.sin}}})
    external = {"model": "external", "command": ["true", "{output}"], "output": "error"}
    with pytest.raises(InputError, match="runs a command"):
        run({**STUDY, "problem": external})


def test_a_scheme_by_name_by_file_and_by_arrays(tmp_path):
    assert scheme("ARS(4,4,3)").facts == json.loads(studies("scheme", "ars443", "--json").stdout)
    exact = scheme(explicit=EXPLICIT, implicit=IMPLICIT, name="mine", order=2)
    rounded = scheme({"explicit": [np.array(part, "float32") for part in EXPLICIT], "implicit": IMPLICIT}, order=2)
    assert exact.facts["largest_residual"] < 1e-30 and 1e-9 < rounded.facts["largest_residual"] < 1e-7
    assert "only 8 digits" in rounded.warnings[0] and r"\frac{1}{3}" in exact.latex
    (tmp_path / "mine.yaml").write_text("alpha: [1/2, -2, 3/2]\nexplicit: [-1, 2]\nimplicit: [0, 0, 1]\n")
    assert (
        scheme(tmp_path / "mine.yaml").facts
        == scheme(alpha=[HALF, -2, 3 * HALF], explicit=[-1, 2], implicit=[0, 0, 1], name="mine").facts
    )
    with pytest.raises(InputError, match="the scheme, at `"):
        scheme(explicit=EXPLICIT, implicit=IMPLICIT, order=3)


def test_a_report_card(tmp_path):
    gamma, delta = "1 - 1/sqrt(2)", "-1/sqrt(2)"
    ars222 = scheme(
        explicit=[[0, 0, 0], [gamma, 0, 0], [delta, f"1 - ({delta})", 0]],
        implicit=[[0, 0, 0], [0, gamma, 0], [0, f"1 - ({gamma})", gamma]],
    )
    card = verify(ars222, expect_order=2)
    assert card.verdict == "pass" and list(card.studies) == ["linear", "ode", "hyperbolic", "bgk"]
    assert "<img" in card._repr_html_() and "after the layer" in repr(card)
    card.write(tmp_path)
    written = pandas.read_csv(tmp_path / "orders.csv")
    assert card.orders["uniform_order"] == pytest.approx(written.uniform_order.tolist(), rel=1e-12)
    assert run({**STUDY, "cases": [{"scheme": ars222}]}).uniform_order == pytest.approx(2, abs=0.15)


def test_a_designed_pair_is_a_scheme_that_keeps_its_digits(tmp_path):
    pair = design(3, "ars", solutions=1, out=tmp_path / "pair.yaml", threads=2)
    assert pair.uniform_order["nonlinear"]["all"] == 3 and pair.facts["a_stable"]
    assert scheme(pair).facts["largest_residual"] < 1e-29
    assert scheme(tmp_path / "pair.yaml").facts["coefficients"] == pair.facts["coefficients"]
    (tmp_path / "pair.py").write_text(pair.as_code("numpy"))
    names = runpy.run_path(str(tmp_path / "pair.py"))
    assert names["embedded_order"] == 2 and names["explicit_a"].tolist() == pair.facts["coefficients"]["explicit"]["a"]
    with pytest.raises(NotFound, match="best residual"):
        design(4, stages=4, starts=2)
    for bad in ({"order": 3.5}, {"order": 3, "seed": -1}, {"order": 3, "kind": "dirk"}):
        with pytest.raises(InputError):
            design(**bad)
    assert scheme(family="delta", order=3, delta="1/2").order == 3


def test_a_general_linear_method_comes_as_arrays_or_in_the_peer_notation():
    peer = scheme(c=[HALF, 1], p=np.array([[-3, 12], [-4, 13]]) / 9, r=[[THIRD], ["4/9", THIRD]], s2=[[0, 0], [1, 0]])
    given = peer.facts["coefficients"]
    halves = {half: (np.array(given[half]["a"]), np.array(given[half]["b"])) for half in ("explicit", "implicit")}
    general = scheme(c=given["c"], u=np.eye(2), v=given["v"], **halves)
    assert (peer.order, general.order, general.facts["family"]) == (2, 2, "general-linear")
    assert run({**STUDY, "cases": [{"scheme": general, "expect": {"order": 2}}]}).verdict == "pass"
