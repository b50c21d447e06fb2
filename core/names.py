"""Lists of field names."""

from collections.abc import Sequence

Names = Sequence[str]
"""A tuple of names. One string with spaces between the names is accepted too, as the first release wrote them."""


def names_in(names: Names) -> tuple[str, ...]:
    return tuple(names.split() if isinstance(names, str) else names)
