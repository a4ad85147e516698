"""How a task on a cluster starts the `studies` command of this installation."""

import sys

# With -c, as with -m, the working folder comes first on the path, and a file of the user's could hide one of ours.
_PROGRAM = "import sys; sys.path[:] = filter(None, sys.path); from imex_studies.__main__ import main; sys.exit(main())"


def words() -> list[str]:
    return [sys.executable, "-c", _PROGRAM]
