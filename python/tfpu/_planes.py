"""A word as the native module takes it, and the Python numbers that one stands for."""

import math
import re
import sys
from typing import TypeAlias

from . import _native

Planes: TypeAlias = tuple[int, int, int]
"""A width, the trits that are not zero, and those of them that are `T`."""

WIDTHS = (8, 16, 32, 64, 128)

MAX_EXPONENT = 1 << 24
"""The largest exponent, of either sign, of a real that is turned to an exact `int` or ratio."""


def check_width(width: int, widths: tuple[int, ...] = WIDTHS) -> int:
    if width not in widths:
        raise ValueError(f"the width must be one of {widths}, not {width!r}")
    return int(width)


def from_ratio(numerator: int, denominator: int, width: int) -> tuple[Planes, str]:
    """The real for a quotient, rounded once, and its flags."""
    top, bottom = (abs(x).to_bytes(x.bit_length() // 8 + 1, "little") for x in (numerator, denominator))
    return _native.quotient(numerator < 0, top, bottom, width)


def exact(word: Planes) -> tuple[int, int] | None:
    """The m and e for which an integer or a finite real is m * 2**e."""
    parts = _native.exact(word)
    return parts and (int(parts[0], 16), int(parts[1], 16))


def _finite(word: Planes, wanted: str) -> tuple[int, int]:
    parts = exact(word)
    if parts is None:
        text = _native.literal(word)
        error = OverflowError if text in ("inf", "-inf") else ValueError
        raise error(f"only an integer or a finite real is {wanted}")
    if parts[1] > MAX_EXPONENT:
        raise OverflowError(f"{_native.literal(word)} is past 2**{MAX_EXPONENT}, and too large to be {wanted}")
    return parts


def to_ratio(word: Planes) -> tuple[int, int]:
    significand, exponent = _finite(word, "a ratio")
    if exponent < -MAX_EXPONENT:
        raise OverflowError(f"{_native.literal(word)} is below 2**-{MAX_EXPONENT}, and too small to be a ratio")
    return significand << max(exponent, 0), 1 << max(-exponent, 0)


def to_int(word: Planes) -> int:
    significand, exponent = _finite(word, "an int")
    whole = abs(significand) << exponent if exponent >= 0 else abs(significand) >> min(-exponent, 256)
    return -whole if significand < 0 else whole


def to_float(word: Planes) -> float:
    """The nearest float to an integer or a real."""
    parts = exact(word)
    if parts is None:
        if (text := _native.literal(word)) in ("inf", "-inf"):
            return float(text)
        raise TypeError(f"a word of type {_native.facts(word)[1]} is no float")
    significand, exponent = parts[0], max(-2000, min(parts[1], 2000))
    try:
        # Python rounds a quotient of integers once.
        return (significand << max(exponent, 0)) / (1 << max(-exponent, 0))
    except OverflowError:
        return math.copysign(math.inf, significand)


def to_hash(word: Planes) -> int:
    """That of the equal `int`, `float` or `Fraction`, if there is one."""
    parts = exact(word)
    if parts is None:
        text = _native.literal(word)
        return hash(float(text)) if text in ("inf", "-inf") else hash(word)
    return hash(parts[0] * pow(2, parts[1], sys.hash_info.modulus))


_SPECIFICATION = re.compile(
    r"(?P<align>.?[<>^])?(?P<sign>[-+ ])?(?P<zeros>0)?(?P<columns>\d*)(?:\.(?P<count>\d+))?(?P<letter>[eEfFgG])?"
)


def formatted(word: Planes, text: str, specification: str) -> str:
    """`format`, for a word whose literal is `text`. Digits come from its exact value."""
    match = _SPECIFICATION.fullmatch(specification)
    if match is None:
        return format(to_float(word), specification)
    if match["letter"] or match["count"]:
        letter = match["letter"] or "g"
        digits = _native.digits(word, letter.lower(), int(match["count"] or 6))
        if digits is None:
            raise ValueError(f"{text} cannot be written as `{specification}`")
        text = digits.upper() if letter.isupper() else digits
    if match["sign"] in ("+", " ") and not text.startswith("-"):
        text = match["sign"] + text
    if match["zeros"] and not match["align"]:
        return text.zfill(int(match["columns"] or 0))
    return format(text, f"{match['align'] or '>'}{match['columns']}")
