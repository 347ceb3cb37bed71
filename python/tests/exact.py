"""The format's rounding, from the formulas of docs/words.md. It shares nothing with the package."""

from fractions import Fraction
from math import floor


def value(x):
    return Fraction(*x.as_integer_ratio())


def _cut(x, width):
    """What truncation makes of a positive x inside the range, and its unit in the last place."""
    n = x.numerator.bit_length() - x.denominator.bit_length() + 2
    while Fraction(2) ** n > 3 * x / 2:
        n -= 1
    size = (3 * abs(n)).bit_length() - 1 if n else 0
    unit = Fraction(2) ** (n - (width - size) + 1)
    return (floor(3 * x / unit / 2) - floor(x / unit / 2)) * unit, unit


def rounded(x, width, mode):
    if x <= 0:
        return x and -rounded(-x, width, mode)
    cut, unit = _cut(x, width)
    if mode == "truncate":
        return cut
    around = [_cut(cut + unit * step / 4, width)[0] for step in range(-6, 13) if cut + unit * step / 4 > 0]
    return min([cut, *around], key=lambda candidate: abs(candidate - x))
