#!/usr/bin/env python3
"""Writes each demo's expected output, without running tfpu.

Each function restates a demo's algorithm on the exact fractions of model.py. The tour of the
types is simple enough that types.txt is worked out from the rules, and not made here.
"""

from pathlib import Path

from model import F, dot, number, over, plus, rnd, root, show, show_number, taylor, times, vector

HERE = Path(__file__).parent


def hello():
    yield "Hello, ternary world!"


def newton():
    x = F(1)
    for _ in range(6):
        x = rnd(rnd(x + rnd(2 / x)) / 2)
        yield show(x)


def fibonacci():
    a, b = 0, 1
    for _ in range(21):
        yield str(a)
        a, b = b, a + b


def sieve():
    primes = [str(n) for n in range(2, 1000) if all(n % d for d in range(2, n))]
    for start in range(0, len(primes), 12):
        yield " ".join(primes[start : start + 12])


def sort():
    for text in sorted((HERE / "sort.in").read_text().split(), key=float):
        yield text


def mandelbrot():
    def shade(c):
        z = [F(0), F(0)]
        for count in range(36):
            z = number(plus(number(times(z, z)), c))
            if rnd(root(dot(z, z))) > 2:
                return " .:-=+*#%"[count // 4]
        return "@"

    for row in range(29):
        y = rnd((row - 14) * rnd(F("2.4") / 28))
        xs = (rnd(rnd(column * rnd(F("2.9") / 78)) - rnd(F("2.15"))) for column in range(78))
        yield "".join(shade(number([x, y])) for x in xs)


def factorial():
    x = F(1)
    for k in range(1, 10001):
        x = rnd(x * k)
    yield show(x)


def quadratic():
    for a, b, c in [(1, -3, 2), (1, 2, 5), (1, 0, 4), (1, 1, 1), (1, -(10**12), 1)]:
        discriminant = rnd(b * b - 4 * a * c)
        length = rnd(root(abs(discriminant))) * (1 if b >= 0 else -1)
        total = number([b + length, 0] if discriminant >= 0 else [b, length])
        q = number([-part / 2 for part in total])
        yield "  and  ".join(show_number(number(x)) for x in (over(q, [a, 0]), over([c, 0], q)))


def fft():
    pi = rnd(F("3.14159265358979323846264338327950288419716939937510"))
    data = [[F(int(f"{i:04b}"[::-1], 2)), F(0)] for i in range(16)]
    for half in (1, 2, 4, 8):
        for place in range(half):
            angle = rnd(-pi * place / half)
            twiddle = number([rnd(taylor(angle, 0)), rnd(taylor(angle, 1))])
            for i in range(place, 16, 2 * half):
                turned = number(times(data[i + half], twiddle))
                data[i], data[i + half] = (number(plus(data[i], turned, sign)) for sign in (1, -1))
    yield from map(show_number, data)


def quaternion():
    for title, q, count in [
        ("a third of a turn around (1, 1, 1), three times", [1, 1, 1, 1], 3),
        ("a quarter turn around (1, 2, 2), four times", [3, 1, 2, 2], 4),
    ]:
        yield title
        p = [0, 1, 2, 3]
        for _ in range(count):
            p = number([0] + number(over(number(times(q, p), 128), q), 128)[1:], 128)
            yield show_number(p, 128)


def octonion():
    a, b, c = [1, 2, 0, -1, 3, 0, 0, 1], [0, 1, 2, 0, 0, -2, 4, 0], [2, 0, 1, 0, 1, 0, -1, 3]
    for name, y in (("b", b), ("a", a)):
        difference = plus(times(times(a, y), c), times(a, times(y, c)), -1)
        yield f"(a{name})c - a({name}c) = " + show_number(number(difference, 128), 128)
    yield "|ab|    = " + show(root(dot(times(a, b), times(a, b))), 128)
    yield "|a| |b| = " + show(root(dot(a, a)) * root(dot(b, b)), 128)


def nbody():
    def vec(parts):
        return vector(parts, 128)

    def scaled(v, factor):
        return vec([part * factor for part in v])

    mass, dt = [10, 1, F(1, 2)], rnd(F("0.01"), 128)
    position = [[0, 0, 0, 0], [1, 0, 0, 0], [0, -2, F(1, 2), 0]]
    velocity = [vec([0, F("-0.3"), 0, 0]), [0, 3, 0, 0], [2, 0, 0, 0]]
    for _ in range(20):
        for i in range(3):
            acceleration = [0] * 4
            for j in (j for j in range(3) if j != i):
                apart = vec(plus(position[j], position[i], -1))
                square = rnd(dot(apart, apart), 128)
                cube = rnd(square * rnd(root(square), 128), 128)
                acceleration = vec(plus(acceleration, scaled(apart, rnd(mass[j] / cube, 128))))
            velocity[i] = vec(plus(velocity[i], scaled(acceleration, dt)))
        position = [vec(plus(p, scaled(v, dt))) for p, v in zip(position, velocity)]
    for p in position:
        yield "[" + ", ".join(show(part, 32, 2) for part in p) + "]"


def raytrace():
    spheres = [([F(-3, 4), 0, 5, 0], 1), ([1, F(-1, 2), F(17, 4), 0], F(1, 2)), ([0, -17, 5, 0], 16)]
    sun = vector([F(-2, 3), F(2, 3), F(-1, 3), 0])

    def unit(v):
        return vector([part / rnd(root(dot(v, v))) for part in v])

    def hits(start, direction):
        for centre, radius in spheres:
            apart = vector(plus(centre, start, -1))
            along = rnd(dot(apart, direction))
            square = rnd(along * along + rnd(radius * radius - rnd(dot(apart, apart))))
            if square >= 0 and (distance := rnd(along - rnd(root(square)))) > 0:
                yield distance, centre

    def shade(direction):
        distance, centre = min(hits([0] * 4, direction), default=(0, None))
        if not centre:
            return rnd(direction[1] + rnd(F("0.35")))
        point = vector([part * distance for part in direction])
        normal = unit(vector(plus(point, centre, -1)))
        above = vector(plus(point, vector([part * rnd(F("0.02")) for part in normal])))
        light = 0 if any(hits(above, sun)) else max(rnd(dot(normal, sun)), 0)
        return rnd(rnd(light * rnd(F("0.85"))) + rnd(F("0.1")))

    yield from ("P2", "96 64", "255")
    for y in range(32, -32, -1):
        for x in range(-48, 48):
            yield str(int(rnd(shade(unit([x, y, 96, 0])) * 255)))


def network():
    cases = [(-1, -1, 0), (-1, 1, 1), (1, -1, 1), (1, 1, 0)]
    for width in (8, 12, 16):

        def narrow(x):
            return rnd(rnd(x), width)

        def predict(x, y):
            active = [narrow(max(rnd(wy * y + rnd(wx * x + b)), 0)) for wx, wy, b, _ in units]
            output = F(0)
            for level, weights in zip(active, units):
                output = narrow(output + narrow(weights[3] * level))
            return active, output

        values = [narrow(F(2021 * 16807**k % (2**31 - 1), 2**30) - 1) for k in range(1, 25)]
        units = [values[i::6] for i in range(6)]
        for x, y, wanted in cases * 150:
            active, output = predict(x, y)
            error = narrow(narrow(wanted - output) / 16)
            for level, weights in zip(active, units):
                if level:
                    back = narrow(weights[3] * error)
                    steps = (back * x, back * y, back, error * level)
                    weights[:] = [narrow(weight + step) for weight, step in zip(weights, steps)]
        yield f"{width} trits: " + " ".join(show_number([predict(x, y)[1]]) for x, y, _ in cases)


DEMOS = [hello, newton, fibonacci, sieve, sort, mandelbrot, factorial]
DEMOS += [quadratic, fft, quaternion, octonion, nbody, raytrace, network]

if __name__ == "__main__":
    for demo in DEMOS:
        (HERE / f"{demo.__name__}.txt").write_text("".join(line + "\n" for line in demo()))
