"""What is expected of the orders, as the `expect` of a study."""

from __future__ import annotations

from . import _native
from ._faults import InputError


def expected(
    order: float | None, tolerance: float | None, at_least: bool | float, error_at_most: float | None
) -> dict[str, object] | None:
    """`at_least` is a bound of its own, or True if any order above the expected one will do too."""
    if not all(number is None or 0 <= number < float("inf") for number in (order, tolerance)):
        raise InputError("give an order and a tolerance that are numbers, 0 or more")
    keys: dict[str, object] = {"order": order, "tolerance": tolerance, "at_least": at_least}
    if at_least is True and order is None:
        raise InputError("`at_least=True` needs the order that is expected; give that, or a number for `at_least`")
    if at_least is True and order is not None:
        keys = {"at_least": order - (_native.DEFAULT_TOLERANCE if tolerance is None else tolerance)}
    keys["error_at_most"] = error_at_most
    return {key: value for key, value in keys.items() if value is not None and value is not False} or None
