"""The number format in exact fractions, written from its definition. It shares nothing with tfpu."""

from fractions import Fraction as F
from math import isqrt


def size(n):
    """The number of digits in the nonadjacent form of an integer."""
    return (3 * abs(n) // 2).bit_length()


def floor_log(x, base):
    estimate = (x.numerator.bit_length() - x.denominator.bit_length()) * (1 if base == 2 else 0.30103)
    n = int(estimate) + 2
    while F(base) ** n > x:
        n -= 1
    return n


def rnd(x, width=64, least=1):
    """Truncates x to a pure real whose significand has at least `least` digits."""
    x = F(x)
    if x <= 0:
        return -rnd(-x, width, least) if x else x
    n = floor_log(3 * x / 2, 2)
    if width - size(n) < least:
        limit = 2 ** (width - least + 1) // 3
        return F(2) ** (limit if n > 0 else -limit)
    ulp = F(2) ** (n - (width - size(n)) + 1)
    y = x / ulp
    return (3 * y // 2 - y // 2) * ulp


def root(x):
    """The square root, to far more bits than any rounding looks at."""
    return F(isqrt(x.numerator * x.denominator << 1200), x.denominator << 600)


def taylor(x, start):
    """The cosine of x for start = 0, and its sine for start = 1."""
    term, total = x**start, F(0)
    for k in range(start + 1, 120, 2):
        total, term = total + term, -term * x * x / (k * (k + 1))
    return total


def show(x, width=64, least=1):
    """The shortest decimal that reads back as x, and the closest of those."""
    if x <= 0:
        return "-" + show(-x, width, least) if x else "0.0"
    top = floor_log(x, 10)
    for count in range(1, 60):
        unit = F(10) ** (top - count + 1)
        near = [k for k in (x // unit, x // unit + 1) if rnd(k * unit, width, least) == x]
        if near:
            break
    digits = str(min(near, key=lambda k: (abs(k * unit - x), k % 2)))
    power, digits = top - count + len(digits), digits.rstrip("0")
    if 0 <= power < 21:
        return digits[: power + 1].ljust(power + 1, "0") + "." + (digits[power + 1 :] or "0")
    if -4 <= power < 0:
        return "0." + "0" * (-power - 1) + digits
    return (digits[0] + "." + digits[1:]).rstrip(".") + f"e{power}"


def lanes(parts):
    """How many lanes the narrowest form of a number has."""
    used = [i for i, part in enumerate(parts) if part]
    return 1 if used in ([], [0], [1]) else 1 << used[-1].bit_length()


def number(parts, width=64):
    """Rounds a number, given as eight or fewer parts."""
    count = lanes(parts)
    return [rnd(part, width // count, min(count, 2)) for part in parts]


def show_number(parts, width=64):
    count = lanes(parts)
    texts = [show(part, width // count, min(count, 2)) for part in parts]
    if count == 8:
        return "oct(" + ", ".join(texts) + ")"
    terms = [text + unit for text, unit in zip(texts, ["", "i", "j", "k"]) if text != "0.0" or count == 4]
    return "+".join(terms).replace("+-", "-") or "0"


def conj(a):
    return [a[0]] + [-part for part in a[1:]]


def plus(a, b, sign=1):
    return [x + sign * y for x, y in zip(a, b)]


def times(x, y):
    """The exact product of two numbers with the same number of parts."""
    half = len(x) // 2
    if not half:
        return [x[0] * y[0]]
    a, b, c, d = x[:half], x[half:], y[:half], y[half:]
    return plus(times(a, c), times(conj(d), b), -1) + plus(times(d, a), times(b, conj(c)))


def dot(a, b):
    return sum(F(x) * y for x, y in zip(a, b))


def over(a, b):
    return [part / dot(b, b) for part in times(a, conj(b))]


def vector(parts, width=64):
    return [rnd(part, width // len(parts), 2) for part in parts]
