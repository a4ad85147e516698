"""What the user's function has returned, kept from one study to the next."""

from __future__ import annotations

import io
import json
from collections.abc import Callable
from os import PathLike

from . import _native
from ._arrays import Array, Returned
from ._identity import identity
from ._parameters import Arguments

# Entries in another layout are never found, and are computed again.
_LAYOUT = 1


class Store:
    def __init__(self, folder: str | PathLike[str], version: object, solve: Callable[..., object]) -> None:
        self._files = _native.Store(folder)
        self._solver = f"{_LAYOUT} {version} {identity(solve)}"
        self.words = f"the store `{folder}`, under the version `{version}`"

    def key(self, arguments: Arguments) -> str:
        return f"{self._solver} {identity((arguments.by_place, sorted(arguments.by_name.items())))}"

    def load(self, key: str) -> Returned | None:
        import numpy

        entry = self._files.load(key)
        if entry is None:
            return None
        stream = io.BytesIO(entry)
        time, names = json.loads(stream.readline())
        arrays = [
            Array(name, numpy.load(stream), tuple(axis and (axis, numpy.load(stream)) for axis in axes))
            for name, axes in names
        ]
        return Returned(arrays, time)

    def save(self, key: str, returned: Returned) -> None:
        """An entry is a line of names, and then each array and its coordinates as in an .npy file."""
        import numpy

        names = [(array.name, [axis and axis[0] for axis in array.axes]) for array in returned.arrays]
        stream = io.BytesIO()
        stream.write(f"{json.dumps([returned.time, names])}\n".encode())
        for array in returned.arrays:
            for values in [array.values, *(axis[1] for axis in array.axes if axis)]:
                numpy.save(stream, values)
        self._files.save(key, stream.getvalue())
