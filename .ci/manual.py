"""Runs the commands of the manual, each page in a fresh folder. `studies` and the package must be installed.

A page is followed from top to bottom, as a reader would:

- a block marked `file=NAME` is saved under that name;
- each line of an `sh` block must succeed, or end as its comment `# exits with N` says;
- a `text` block must be in what the last of those has printed, but for lines of `…`;
- the other `python` blocks run as one program.

A block marked `not-run` installs something, builds the project, or needs a cluster.
"""

from __future__ import annotations

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", ROOT / "crates/python/README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Another processor may round the last printed digit of an order the other way.
LAST_DIGIT = 0.011


def is_same(shown: str, printed: str) -> bool:
    try:
        return math.isclose(float(shown.rstrip(",")), float(printed.rstrip(",")), rel_tol=LAST_DIGIT)
    except ValueError:
        return shown == printed


def check_output(shown: str, printed: str) -> None:
    lines = [line.split() for line in printed.splitlines()]
    for words in (line.split() for line in shown.splitlines() if line != "…"):
        if not any(len(line) == len(words) and all(map(is_same, words, line)) for line in lines):
            sys.exit(f"the manual shows `{' '.join(words)}`, which is not in\n{printed}")


def run(line: str) -> str:
    if line.startswith("cd "):
        os.chdir(line.removeprefix("cd "))
        return ""
    done = subprocess.run(["bash", "-c", line], input="", capture_output=True, text=True, timeout=600, check=False)
    expected = re.search(r"# exits with (\d)", line)
    if done.returncode != (int(expected[1]) if expected else 0):
        sys.exit(f"`{line}` exits with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def follow(page: Path) -> int:
    """Gives the number of blocks that were run."""
    printed, count = "", 0
    names: dict[str, object] = {"__name__": "__main__"}
    for language, mark, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if mark.startswith("file="):
            Path(mark.removeprefix("file=")).write_text(body, encoding="utf-8")
        elif mark == "not-run":
            continue
        elif language == "sh":
            printed, count = "".join(map(run, body.splitlines())), count + 1
        elif language == "python":
            exec(compile(body, str(page), "exec"), names)  # noqa: S102
            count += 1
        elif language == "text":
            check_output(body, printed)
    return count


os.environ["MPLBACKEND"] = "agg"
for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder) / "examples")
        os.chdir(folder)
        print(f"{page.relative_to(ROOT)}: {follow(page)} block(s) run", flush=True)
        os.chdir(ROOT)
