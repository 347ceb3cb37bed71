"""The five dtypes, and their scalars."""

import numbers
import operator
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from . import _native, _planes
from ._planes import Planes

if TYPE_CHECKING:
    _Inexact = np.inexact[Any, Any]
else:
    _Inexact = np.inexact


class Real(_Inexact):
    """What the scalars of `real8` to `real128` have in common."""

    __slots__ = ()
    __module__ = "tfpu"

    width: ClassVar[int]
    """The trits of a word."""

    def __new__(cls, value: Any = 0, /) -> Self:
        """Rounds a number or a literal once. As for `np.float32`, a sequence gives an array."""
        if cls is Real:
            raise TypeError("choose a width: real8, real16, real32, real64 or real128")
        scalar: Self = np.array(value, dtype=cls)[()]  # type: ignore[assignment]
        return scalar

    def __init__(self, value: Any = 0, /) -> None: ...

    @property
    def _planes(self) -> Planes:
        data, size = np.asarray(self).tobytes(), self.width // 8
        return self.width, int.from_bytes(data[:size], sys.byteorder), int.from_bytes(data[size:], sys.byteorder)

    def __str__(self) -> str:
        kind = _native.facts(self._planes)[1]
        return _native.literal(self._planes) if kind == "real" else "0.0" if kind == "zero" else "nan"

    # An array prints its elements by their `repr`.
    __repr__ = __str__

    def __format__(self, specification: str, /) -> str:
        if specification and self != self:
            return format(float(self), specification)
        return _planes.formatted(self._planes, str(self), specification)

    def __float__(self) -> float:
        with np.errstate(all="ignore"):
            return float(np.asarray(self).astype(np.float64))

    def __int__(self) -> int:
        return _planes.to_int(self._planes)

    def __trunc__(self) -> int:
        return int(self)

    def __floor__(self) -> int:
        return int(np.floor(self))

    def __ceil__(self) -> int:
        return int(np.ceil(self))

    def __round__(self, digits: int | None = None, /) -> Any:
        if digits is None:
            return int(np.rint(self))
        return type(self)(f"{self:.{digits}f}") if digits >= 0 else type(self)(round(int(self), digits))

    def __hash__(self) -> int:
        return _planes.to_hash(self._planes)

    def as_integer_ratio(self) -> tuple[int, int]:
        """Its exact value, in lowest terms."""
        return _planes.to_ratio(self._planes)

    def is_integer(self) -> bool:
        """Whether it is finite and whole."""
        parts = _planes.exact(self._planes)
        return parts is not None and parts[1] >= 0


def _arithmetic(name: str) -> Callable[[Real, Any], Any]:
    """NumPy would leave a `Fraction` to do the sum, in floats. It is rounded as a Python float is."""
    inherited = getattr(np.inexact, name)
    return lambda self, other: inherited(self, type(self)(other) if isinstance(other, Fraction | Decimal) else other)


def _comparison(name: str) -> Callable[[Real, Any], Any]:
    """A `Fraction` or a `Decimal` is compared exactly."""
    inherited = getattr(np.inexact, name)

    def method(self: Real, other: Any) -> Any:
        if isinstance(other, str | bytes):
            return NotImplemented
        if not isinstance(other, Fraction | Decimal):
            return inherited(self, other)
        with np.errstate(all="ignore"):
            near = type(self)(other)
        # Rounding keeps the order of two numbers, unless it makes them equal.
        if near != self or np.isinf(self):
            return inherited(self, near)
        return np.bool(getattr(operator, name)(Fraction(*self.as_integer_ratio()), Fraction(other)))

    return method


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow"):
    for _method in (f"__{_name}__", f"__r{_name}__"):
        setattr(Real, _method, _arithmetic(_method))
for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    setattr(Real, f"__{_name}__", _comparison(f"__{_name}__"))


def _scalar_type(width: int) -> Any:
    made: Any = _native.scalar_type(Real, width)
    made.width = width
    made.__doc__ = f"A real of {width} trits, packed in {width // 4} bytes."
    return made


if TYPE_CHECKING:

    class real8(Real): ...

    class real16(Real): ...

    class real32(Real): ...

    class real64(Real): ...

    class real128(Real): ...
else:
    real8, real16, real32, real64, real128 = map(_scalar_type, _planes.WIDTHS)

BY_WIDTH: dict[int, type[Real]] = {real.width: real for real in (real8, real16, real32, real64, real128)}


def _from_planes(word: Planes) -> Real:
    """The scalar that holds a word."""
    width, *planes = word
    data = b"".join(plane.to_bytes(width // 8, sys.byteorder) for plane in planes)
    scalar: Real = np.frombuffer(data, BY_WIDTH[width])[0]
    return scalar


def _from_text(text: str, width: int) -> tuple[Planes, str]:
    if text.strip().lstrip("+-").lower() in ("nan", "inf", "infinity"):
        return BY_WIDTH[width](float(text))._planes, "-"
    word, flags = _native.parse(text.strip(), width, True)
    if (kind := _native.facts(word)[1]) not in ("real", "zero"):
        raise ValueError(f"{text!r} is of type {kind}, and real{width} holds only reals")
    # As in assembly, the literal that an extreme prints as stands for that word.
    return word, "-" if flags in ("xo", "xu") and _native.literal(word) == text.strip() else flags


def _coerce(value: Any, width: int) -> tuple[Planes, str]:
    """The word and the flags for anything but a float, a short `int` and a scalar of this width."""
    if isinstance(value, bytes):
        value = value.decode()
    if isinstance(value, str | Decimal):
        return _from_text(str(value), width)
    if isinstance(value, numbers.Rational):
        return _planes.from_ratio(int(value.numerator), int(value.denominator), width)
    if hasattr(value, "_planes") and not isinstance(value, Real):
        kind = _native.facts(value._planes)[1]
        if kind not in ("integer", "real", "zero"):
            raise TypeError(f"real{width} holds only reals, and {value} is of type {kind}")
        return _coerce(int(value) if kind == "integer" else _from_planes(value._planes), width)
    if isinstance(value, np.generic | np.ndarray) and not value.shape and np.can_cast(value.dtype, real8, "same_kind"):
        return BY_WIDTH[width](np.asarray(value).astype(BY_WIDTH[width])[()])._planes, "-"
    if hasattr(value, "__float__") and not np.iscomplexobj(value):
        return BY_WIDTH[width](float(value))._planes, "-"
    raise TypeError(f"real{width} takes a real number or a string, not {type(value).__name__}")


UFUNCS = _native.register(list(BY_WIDTH.values()), _coerce)
"""Those for the operations that NumPy has none for, by their mnemonics."""

numbers.Real.register(Real)

for _real in BY_WIDTH.values():
    # The second name is the one that `np.save` writes, and `np.load` looks up.
    np.sctypeDict[_real.__name__] = np.sctypeDict[np.dtype(_real).str] = _real
