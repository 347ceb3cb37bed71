"""A word of any type, with the ALU's operations."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from . import _native, _planes, _reals
from ._errors import Trap
from ._planes import Planes

Value: TypeAlias = "Word | str | complex | Fraction | Decimal | np.generic | Sequence[Any]"


def _hexadecimal(x: float) -> str:
    if math.isnan(x):
        raise ValueError("no word is a NaN")
    return x.hex()


def _literal(value: Any) -> str:
    """A literal with just this value."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value)) if abs(int(value)) < 1 << 256 else hex(int(value))
    if isinstance(value, Word | _reals.Real | np.floating) and not isinstance(value, float):
        parts = _planes.exact(Word(value, 128 if isinstance(value, np.floating) else None)._planes)
        return f"{parts[0]:#x}p{parts[1]}" if parts else str(value)
    if isinstance(value, Decimal):
        return f"{value:e}".replace("Infinity", "inf")
    if isinstance(value, float):
        return _hexadecimal(value)
    if isinstance(value, complex | np.complexfloating):
        return f"{_hexadecimal(float(value.real))}+{_hexadecimal(float(value.imag))}i".replace("+-", "-")
    if isinstance(value, Sequence | np.ndarray) and not isinstance(value, bytes):
        return f"[{', '.join(map(_literal, value))}]"
    raise TypeError(f"a word is not made from {type(value).__name__}")


def _make(value: Any, width: int | None) -> tuple[Planes, str]:
    if isinstance(value, Word | _reals.Real) and width in (None, value.width):
        return value._planes, "-"
    width = _planes.check_width(64 if width is None else width)
    if isinstance(value, Word) and value.type == "integer":
        value = int(value)
    if isinstance(value, Fraction) or (isinstance(value, np.floating) and np.isfinite(value)):
        return _planes.from_ratio(*value.as_integer_ratio(), width)
    return _native.parse(_literal(float(value) if isinstance(value, np.floating) else value), width, False)


def _operator(*mnemonics: str, is_reflected: bool = False) -> Callable[[Word, Value], Word]:
    """The first of some operations that takes the operands' types."""

    def method(self: Word, other: Value) -> Word:
        if isinstance(other, str) or not isinstance(other, Word | numbers.Number | np.generic | Sequence):
            return NotImplemented  # type: ignore[no-any-return]
        operands = (other, self) if is_reflected else (self, other)
        return Word._evaluate(mnemonics, self.width, operands)

    return method


class Word:
    """A word of any type: an integer, a real, a complex number, a vector, a boolean and so on.

    It is made from a Python number, a list for a vector, or a literal such as `'1+2i+3j+4k'`, and
    has 64 trits unless told otherwise. Operators follow the machine's rules, and raise `Trap`.
    """

    __slots__ = ("_flags", "_planes")
    __module__ = "tfpu"
    # NumPy leaves an operator with one of its scalars to this class.
    __array_ufunc__ = None

    _planes: Planes
    _flags: str

    def __init__(self, value: Value = 0, width: int | None = None) -> None:
        self._planes, self._flags = _make(value, width)

    @staticmethod
    def _of(planes: Planes, flags: str = "-") -> Word:
        word = Word.__new__(Word)
        word._planes, word._flags = planes, flags
        return word

    @staticmethod
    def _evaluate(mnemonics: Sequence[str], width: int, operands: Sequence[Value]) -> Word:
        """The first operation that takes the operands, as they are or else with a real for each `int`."""
        refusal = None
        for is_real in (False, True):
            try:
                values = (
                    Fraction(x) if is_real and isinstance(x, int) and not isinstance(x, bool) else x for x in operands
                )
                words = [x if isinstance(x, Word) else Word(x, width) for x in values]
            except OverflowError as error:
                refusal = refusal or Trap(f"trap overflow: {error}", "overflow")
                continue
            for mnemonic in mnemonics:
                outcome = _native.evaluate(mnemonic, width, [word._planes for word in words])
                if isinstance(outcome, tuple):
                    return Word._of(*outcome)
                kind, meaning = outcome
                if any(word.width != width for word in words):
                    meaning = "their widths differ"
                described = ", ".join(f"{word} ({word.type}, {word.width} trits)" for word in words)
                trap = Trap(f"trap {kind} in {mnemonic} of {described}: {meaning}", kind)
                if kind != "type":
                    raise trap
                refusal = refusal or trap
        assert refusal is not None
        raise refusal

    def apply(self, mnemonic: str, *others: Value) -> Word:
        """Any operation of the ALU, with this word first. A Python `int` beside a real counts as one."""
        return Word._evaluate([mnemonic], self.width, (self, *others))

    @property
    def width(self) -> int:
        """The number of its trits."""
        return self._planes[0]

    @property
    def trits(self) -> str:
        """Its trits from the left, with `T` for -1. `Word('0t' + trits, width)` gives it back."""
        return _native.facts(self._planes)[0]

    @property
    def type(self) -> str:
        """The name of its type, such as `real` or `vec4`."""
        return _native.facts(self._planes)[1]

    @property
    def signature(self) -> str:
        """Its point signature, such as `{1,2}`."""
        return _native.facts(self._planes)[2]

    @property
    def flags(self) -> str:
        """The flags that making it raised, out of `xou`."""
        return self._flags.strip("-")

    def inspect(self) -> str:
        """What `tfpu inspect` says of it."""
        return _native.inspect(self._planes)

    def as_integer_ratio(self) -> tuple[int, int]:
        """The exact value of an integer or a finite real, in lowest terms."""
        return _planes.to_ratio(self._planes)

    def __str__(self) -> str:
        return _native.literal(self._planes)

    def __repr__(self) -> str:
        return f"tfpu.Word({str(self)!r}, {self.width})"

    def __format__(self, specification: str) -> str:
        return _planes.formatted(self._planes, str(self), specification)

    def __reduce__(self) -> tuple[Any, ...]:
        return Word, (f"0t{self.trits}", self.width)

    def __bool__(self) -> bool:
        """False for zero and for `false`."""
        _, nonzero, negative = self._planes
        return nonzero != negative if self.type == "boolean" else nonzero != 0

    def __int__(self) -> int:
        return _planes.to_int(self._planes)

    def __float__(self) -> float:
        return _planes.to_float(self._planes)

    def __complex__(self) -> complex:
        if self.type not in ("imaginary", "complex"):
            return complex(float(self))
        return complex(float(self.apply("lane", 0)), float(self.apply("lane", 1)))

    def __hash__(self) -> int:
        return hash(complex(self)) if self.type in ("imaginary", "complex") else _planes.to_hash(self._planes)

    def __eq__(self, other: object) -> bool:
        """Two words are equal if their trits are. A word equals a Python number that has its exact value."""
        if isinstance(other, Word):
            return self._planes == other._planes
        if not isinstance(other, int | float | complex | Fraction | Decimal | _reals.Real):
            return NotImplemented
        if self.type == "integer":
            return bool(Fraction(int(self)) == other)
        if isinstance(other, int) and self.type != "boolean":
            other = Fraction(other)
        try:
            planes, flags = _make(other, self.width)
        except (ValueError, OverflowError):
            return False
        return planes == self._planes and flags == "-"

    def __lt__(self, other: Value) -> bool:
        return bool(self.apply("lt", other))

    def __le__(self, other: Value) -> bool:
        return bool(self.apply("le", other))

    def __gt__(self, other: Value) -> bool:
        return bool(self.apply("gt", other))

    def __ge__(self, other: Value) -> bool:
        return bool(self.apply("ge", other))

    def __pos__(self) -> Word:
        return self

    def __neg__(self) -> Word:
        return self.apply("neg")

    def __abs__(self) -> Word:
        return self.apply("abs")

    def __invert__(self) -> Word:
        return Word._evaluate(["not", "inot"], self.width, [self])

    __add__, __radd__ = _operator("add"), _operator("add", is_reflected=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", is_reflected=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", is_reflected=True)
    __truediv__, __rtruediv__ = _operator("div"), _operator("div", is_reflected=True)
    __mod__, __rmod__ = _operator("rem", "fmod"), _operator("rem", "fmod", is_reflected=True)
    __pow__, __rpow__ = _operator("pow", "cpow"), _operator("pow", "cpow", is_reflected=True)
    __matmul__, __rmatmul__ = _operator("dot"), _operator("dot", is_reflected=True)
    __and__ = __rand__ = _operator("and", "iand")
    __or__ = __ror__ = _operator("or", "ior")
    __xor__ = __rxor__ = _operator("xor", "ixor")
    __lshift__ = _operator("shl", "ishl")
    __rshift__ = _operator("shr", "ishr")
