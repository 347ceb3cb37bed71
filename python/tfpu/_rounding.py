"""The rounding mode in force."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, TypeAlias, cast

from . import _native

Mode: TypeAlias = Literal["truncate", "nearest"]


def get_rounding() -> Mode:
    """The mode of this thread. Every thread starts with `truncate`."""
    return cast(Mode, _native.rounding())


@contextmanager
def rounding(mode: Mode) -> Iterator[None]:
    """Sets the mode of this thread within a `with` block, or for a function that it decorates."""
    before = get_rounding()
    _native.set_rounding(mode)
    try:
        yield
    finally:
        _native.set_rounding(before)
