"""Tables as the real tools write them. Each holds the same errors."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas
import polars
import pytest
import tabulate
from imex_studies import InputError, fit

DT = 0.2 * 0.5 ** np.arange(4)
ORDERS = {"IMEX Euler": 1, "ARS(2,2,2)": 2}
LONG = pandas.DataFrame(
    {"integrator": name, "eps": epsilon, "time step": dt, "L2 error": (2 - epsilon) * dt**order}
    for name, order in ORDERS.items()
    for epsilon in (1, 0.03, 1e-4)
    for dt in DT
)
FRAMES = {
    "long": LONG,
    "indexed": LONG.set_index(["integrator", "eps", "time step"]),
    "by epsilon": LONG.pivot(index=["integrator", "time step"], columns="eps", values="L2 error"),
    "by scheme": LONG.pivot(index=["eps", "time step"], columns="integrator", values="L2 error"),
    "by step": LONG.pivot(index=["integrator", "eps"], columns="time step", values="L2 error"),
    "by both": LONG.pivot(index="time step", columns=["integrator", "eps"], values="L2 error"),
}
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path),
    "european": lambda frame, path: frame.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "printed": lambda frame, path: path.write_text(frame.to_string()),
    "latex": lambda frame, path: frame.to_latex(path),
    "xlsx": lambda frame, path: frame.to_excel(path),
    "html": lambda frame, path: frame.to_html(path),
}


def assert_holds_the_errors(orders):
    found = {case: orders[case].uniform_order for case in orders.cases}
    assert found == pytest.approx(ORDERS, abs=0.01), orders.reading
    assert sorted(set(orders.errors["epsilon"])) == [1e-4, 0.03, 1] and len(orders.errors["error"]) == len(LONG)


@pytest.mark.parametrize("shape", FRAMES)
def test_frames_of_pandas(shape):
    assert_holds_the_errors(fit(FRAMES[shape]))


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("shape", FRAMES)
def test_files_of_pandas(shape, writer, tmp_path):
    WRITERS[writer](FRAMES[shape], tmp_path / "table.xlsx")
    assert_holds_the_errors(fit(tmp_path / "table.xlsx"))


@pytest.mark.parametrize(
    "style",
    [
        "plain",
        "simple",
        "github",
        "grid",
        "fancy_grid",
        "pipe",
        "orgtbl",
        "presto",
        "pretty",
        "psql",
        "rst",
        "tsv",
        "latex",
        "latex_booktabs",
        "latex_longtable",
    ],
)
def test_tables_of_tabulate(style, tmp_path):
    (tmp_path / "table").write_text(tabulate.tabulate(LONG, headers="keys", tablefmt=style), encoding="utf-8")
    assert_holds_the_errors(fit(tmp_path / "table"))


def test_frames_of_polars_and_rows(tmp_path):
    frame = polars.DataFrame(LONG.to_dict("list"))
    with polars.Config(tbl_rows=-1):
        (tmp_path / "printed").write_text(str(frame), encoding="utf-8")
    for table in [frame, frame.to_arrow(), tmp_path / "printed", LONG.to_dict("records"), LONG.to_records(index=False)]:
        assert_holds_the_errors(fit(table))


def test_arrays(tmp_path):
    steps, errors = np.array([5, 10, 20, 40]), 3 * DT**2
    np.savetxt(tmp_path / "bare", np.c_[DT, errors])
    np.savetxt(tmp_path / "named", np.c_[steps, errors], header="steps max error", delimiter=",")
    for orders in [
        fit(DT, errors),
        fit(steps, list(errors)),
        fit(steps=steps, error=errors.astype("float32"), epsilon=0.1),
        fit(count=steps**2, dimension=2, error=errors),
        fit(np.c_[DT, errors]),
        fit(dict(zip(DT, errors))),
        fit(pandas.Series(errors, index=DT)),
        fit(errors, ratio=2),
        fit({"a": errors, "b": DT}, step="b", error=1),
        fit(tmp_path / "bare"),
        fit(str(tmp_path / "named")),
    ]:
        assert orders.uniform_order == pytest.approx(2), orders.reading
    assert fit(DT, [1, np.nan, 1, 1]).verdict == "fail"
    assert fit(DT, errors, expect_order=3).verdict == "fail"
    with pytest.raises(InputError, match="lengths"):
        fit(DT, errors[1:])
    with pytest.raises(InputError, match="row 2: the error is negative"):
        fit(DT, [1, -1, 1, 1])
    with pytest.raises(TypeError, match="expected_order"):
        fit(LONG, expected_order=2)


def test_sheets_are_cases_wherever_their_tables_stand(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Nothing but a note"
    for name, order in {**ORDERS, "hidden": 3}.items():
        sheet = book.create_sheet(name)
        sheet["B2"], sheet["C4"], sheet["D4"], sheet["XFD1048576"] = "Errors at T = 1", "dt", "error", "far away"
        for row, dt in enumerate(DT, 5):
            sheet.cell(row, 3, dt), sheet.cell(row, 4, dt**order)
    book["hidden"].sheet_state = "hidden"
    book.save(tmp_path / "book.xlsx")
    orders = fit(tmp_path / "book.xlsx")
    assert {case: orders[case].uniform_order for case in orders.cases} == pytest.approx(ORDERS)
    assert "`hidden` is hidden" in orders.reading
    book["IMEX Euler"]["C6"] = "=C5/2"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="row 6 of `IMEX Euler`: a formula here has no computed value"):
        fit(tmp_path / "book.xlsx")


def workbook_of(rows, path, hidden=None):
    book = openpyxl.Workbook()
    for row in [("scheme", "dt", "error"), *rows]:
        book.active.append(row)
    if hidden:
        book.active.row_dimensions[hidden].hidden = True
    book.save(path)
    return path


def test_a_workbook_is_read_as_it_is_seen(tmp_path):
    runs, path = [("my scheme", dt, dt**2) for dt in DT], tmp_path / "book.xlsx"
    for rows, hidden, words in [
        ([*runs, ("my scheme", 0.01, 1.0)], 6, "as it is hidden"),
        ([*runs[:2], *[("my\xa0scheme", *run[1:]) for run in runs[2:]]], None, "No row is left out"),
        ([*runs, ("Total", sum(DT), sum(DT**2))], None, "as it sums up other rows"),
    ]:
        orders = fit(workbook_of(rows, path, hidden))
        assert list(orders.cases) == ["my scheme"] and orders.uniform_order == pytest.approx(2)
        assert words in orders.reading
    with pytest.raises(InputError, match="row 6 of `Sheet`: a formula here has no computed value"):
        fit(workbook_of([*runs, ("my scheme", 0.01, "=B6^2")], path))


@pytest.mark.parametrize("orient", ["records", "split", "index", "columns", "table"])
def test_json_of_pandas(orient, tmp_path):
    LONG.to_json(tmp_path / "table.json", orient=orient)
    assert_holds_the_errors(fit(tmp_path / "table.json"))


def test_parquet_and_npy(tmp_path):
    path = tmp_path / "table.parquet"
    for compression in ["snappy", "zstd", "gzip", None]:
        LONG.astype({"integrator": "category"}).set_index("eps").to_parquet(path, compression=compression)
        assert_holds_the_errors(fit(path))
    polars.DataFrame(LONG.to_dict("list")).write_parquet(path)
    assert_holds_the_errors(fit(path))
    array = np.c_[DT, 3 * DT**2]
    for stored in [array, array.T, array.astype("float32"), np.asfortranarray(array)]:
        np.save(tmp_path / "table.npy", stored)
        assert fit(tmp_path / "table.npy").uniform_order == pytest.approx(2, abs=1e-5)


def test_lines_and_transpose(tmp_path):
    (tmp_path / "table").write_text("dt error\n0.2 4e-2\n0.1 1e-2\n0.05 2.5e-3\n0.025 1\n")
    assert fit(tmp_path / "table", lines="1-4").uniform_order == pytest.approx(2)
    assert fit([DT**2], transpose=True, ratio=2).uniform_order == pytest.approx(2)


def test_a_workbook_is_limited_by_its_unpacked_size(tmp_path):
    packed = io.BytesIO()
    LONG.to_excel(packed)
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 100_000_001)
    (tmp_path / "large.xlsx").write_bytes(packed.getvalue())
    (tmp_path / "cut.xlsx").write_bytes(packed.getvalue()[:2000])
    for name, words in [("large.xlsx", "unpacks to over the size limit of 100 MB"), ("cut.xlsx", "save it again")]:
        with pytest.raises(InputError, match=f"{name}: .*{words}"):
            fit(tmp_path / name)


def test_a_fit_keeps_the_table_that_it_came_from(tmp_path):
    LONG.to_csv(tmp_path / "errors.csv")
    before = (tmp_path / "errors.csv").read_bytes()
    fit(tmp_path / "errors.csv").write(tmp_path)
    assert (tmp_path / "errors.csv").read_bytes() == before and (tmp_path / "report.html").exists()


def test_a_missing_value_of_pandas_is_an_empty_cell():
    frame = pandas.DataFrame({"dt": DT, "error A": DT**2, "error B": [*DT[:3], None]})
    for orders in [fit(frame), fit(frame.dt, frame["error B"])]:
        assert (orders.verdict, orders.uniform_order) == (None, pytest.approx(1))
        assert "is empty" in orders.cautions[0]
    assert fit(frame.fillna(np.inf)).verdict == "fail"


def test_a_range_of_pandas_that_does_not_number_the_rows_is_a_column():
    steps = pandas.RangeIndex(10, 50, 10)
    errors = pandas.DataFrame({"error": 1 / np.array(steps) ** 2}, index=steps)
    assert fit(errors).uniform_order == pytest.approx(2)
    assert fit(pandas.DataFrame({"dt": DT, "error": DT**2})[1:]).uniform_order == pytest.approx(2)


def test_a_table_over_tolerances_is_fitted_as_such_or_refused():
    table = {"rtol": [1e-3, 1e-4, 1e-5, 1e-6], "steps": [12, 13, 15, 14], "error": [2e-3, 2e-4, 2e-5, 2e-6]}
    with pytest.raises(InputError, match='follow the tolerance.*step="rtol"'):
        fit(table)
    assert fit(table, step="rtol", at_least=0.9, error_at_most=1e-5).verdict == "pass"
