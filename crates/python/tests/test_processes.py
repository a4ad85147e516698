"""The package among signals, forks and clusters. A time-out here only guards against a hang."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time

import imex_studies
import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")

LONG_STUDY = {
    "problem": {"model": "linear", "domain": [0, 1], "modes": 2000, "b": 0.6, "initial": {"u": "sin(2*pi*x)"}},
    "time": {"end": 1},
    "refinement": {"steps": 100_000_000, "levels": 3},
    "cases": [{"scheme": "bdf2"}],
}
SLEEPER = {
    "model": "external",
    "command": ["sh", "-c", "echo $$ > pid; exec sleep 1000", "{output}", "{steps}"],
    "output": "error",
}
EXTERNAL_STUDY = {"problem": SLEEPER, "epsilon": 1, "refinement": {"steps": 1, "levels": 1}, "cases": [{"scheme": "a"}]}
# A job in the background starts with the signal ignored.
WITH_CTRL_C = (
    "import os, signal, sys; signal.signal(signal.SIGINT, signal.SIG_DFL); os.execvp(sys.argv[1], sys.argv[1:])"
)


def wait_until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def interrupted(words, folder, has_started, number=signal.SIGINT):
    (folder / "tmp").mkdir()
    process = subprocess.Popen(
        [sys.executable, "-c", WITH_CTRL_C, *words],
        cwd=folder,
        env={**os.environ, "TMPDIR": str(folder / "tmp")},
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        wait_until(has_started)
        process.send_signal(number)
        said = process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert process.returncode == -number and not any((folder / "tmp").iterdir()), said
    return said


@pytest.mark.parametrize(
    "call",
    ["converge(lambda epsilon, steps: time.sleep(1000))", f"run({LONG_STUDY})"],
    ids=["in the function", "in our solver"],
)
def test_ctrl_c_stops_a_long_run(call, tmp_path):
    words = [sys.executable, "-c", f"import imex_studies, time; imex_studies.{call}"]
    assert "KeyboardInterrupt" in interrupted(
        words, tmp_path, lambda: any(path.is_dir() for path in (tmp_path / "tmp").iterdir())
    )


@pytest.mark.parametrize("by_command", [False, True])
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_ends_an_external_solver(name, by_command, tmp_path):
    (tmp_path / "study.yaml").write_text(repr(EXTERNAL_STUDY))
    in_python = [sys.executable, "-c", "import imex_studies; imex_studies.run('study.yaml', allow_external=True)"]
    words = ["studies", "run", "study.yaml", "--allow-external"] if by_command else in_python
    pid = tmp_path / "pid"
    interrupted(words, tmp_path, lambda: pid.exists() and pid.read_text(), getattr(signal, name))
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", (tmp_path / "pid").read_text().strip()], capture_output=True, text=True, check=False
    )
    assert state.stdout.strip()[:1] in ("", "Z")


def test_the_command_has_its_exit_codes_and_starts_itself_on_a_cluster(tmp_path):
    (tmp_path / "table.csv").write_text("dt,error\n0.4,0.16\n0.2,0.04\n0.1,0.01\n")
    # A file of the user's must not hide a module that we import.
    (tmp_path / "json.py").write_text("raise SystemExit(9)")
    for launcher in [["studies"], imex_studies._launcher.words()]:
        for words, code in [("--expect-order=2", 0), ("--expect-order=3", 1), ("--step=none", 2), ("--what", 2)]:
            assert (
                subprocess.run(
                    [*launcher, "fit", "table.csv", words], cwd=tmp_path, capture_output=True, check=False
                ).returncode
                == code
            )
    version = subprocess.run(["studies", "--version"], capture_output=True, text=True, check=True).stdout
    assert version == f"studies {imex_studies.__version__}\n"


def order_of_small_table():
    return imex_studies.fit([0.4, 0.2, 0.1], [0.16, 0.04, 0.01]).uniform_order


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_is_refused_and_does_not_hang():
    assert order_of_small_table() == pytest.approx(2)
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(imex_studies.MachineError, match="spawn"):
        pool.apply_async(order_of_small_table).get(timeout=60)
