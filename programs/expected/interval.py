#!/usr/bin/env python3
"""Writes the interval demo's expected output, without running tfpu, and checks that it encloses pi."""

from pathlib import Path

from model import F, floor_log, root, show, size

PI = F("3.14159265358979323846264338327950288")


def around(x, width=64):
    """The values nearest to a positive x on both sides, among some others."""
    top = floor_log(3 * x / 2, 2)
    for n in (top - 1, top, top + 1):
        p = width - size(n)
        ulp = F(2) ** (n - p + 1)
        for m in (x // ulp, x // ulp + 1):
            yield min(max(m, 2**p // 3 + 1), 2 ** (p + 1) // 3) * ulp


def down(x):
    return max(value for value in around(x) if value <= x)


def up(x):
    return min(value for value in around(x) if value >= x)


def interval():
    low, high = [down(root(F(12))), F(3)], [up(root(F(12))), F(3)]
    for doubling in range(1, 31):
        for lengths, own, other in ((low, down, up), (high, up, down)):
            lengths[0] = own(2 / other(other(1 / lengths[0]) + other(1 / lengths[1])))
            lengths[1] = own(root(own(lengths[0] * lengths[1])))
        assert low[1] < PI < high[0]
        if doubling % 5 == 0:
            yield f"{show(low[1])} < pi < {show(high[0])}\n"


if __name__ == "__main__":
    Path(__file__).with_suffix(".txt").write_text("".join(interval()))
