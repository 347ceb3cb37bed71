"""The loops of programs/bench, in CPython. The argument names one."""

import sys
from math import sqrt


def mandelbrot():
    count = 0
    for row in range(600):
        ci = row * (5.0 / 1024) - 1.46484375
        for column in range(600):
            cr = column * (5.0 / 1024) - 2.125
            x, y = cr, ci
            for _ in range(100):
                xx = x * x
                yy = y * y
                if xx + yy > 4.0:
                    break
                y = x * y
                y = y + y + ci
                x = xx - yy + cr
            else:
                count += 1
    return count


def nbody():
    bodies = [
        [0.01, 0.02, 0.03, 0.001, -0.002, 0.001, 40.0],
        [5.0, 0.1, -0.1, 0.1, 2.8, -0.02, 0.04],
        [0.2, 9.5, -0.4, -2.0, 0.1, 0.01, 0.01],
        [-19.0, 0.3, -0.2, 0.1, -1.4, -0.01, 0.002],
        [0.4, -30.0, 0.2, 1.1, 0.1, -0.03, 0.002],
    ]
    pairs = [(a, b) for i, a in enumerate(bodies) for b in bodies[i + 1 :]]
    for _ in range(50_000):
        for a, b in pairs:
            dx = a[0] - b[0]
            dy = a[1] - b[1]
            dz = a[2] - b[2]
            square = dx * dx + dy * dy + dz * dz
            scale = 0.001 / (square * sqrt(square))
            by_a = a[6] * scale
            by_b = b[6] * scale
            a[3] -= dx * by_b
            b[3] += dx * by_a
            a[4] -= dy * by_b
            b[4] += dy * by_a
            a[5] -= dz * by_b
            b[5] += dz * by_a
        for a in bodies:
            a[0] += a[3] * 0.001
            a[1] += a[4] * 0.001
            a[2] += a[5] * 0.001
    return bodies[0][0]


def matrix():
    n = 200
    a = [[((i * n + j) % 17 - 7) / 3.0 for j in range(n)] for i in range(n)]
    b = [[((i * n + j) % 13 - 5) / 7.0 for j in range(n)] for i in range(n)]
    c = [[0.0] * n for _ in range(n)]
    total = 0.0
    for i in range(n):
        row = a[i]
        for j in range(n):
            entry = 0.0
            for k in range(n):
                entry += row[k] * b[k][j]
            c[i][j] = entry
            total += entry
    return total


def sieve():
    limit = 1_000_000
    crossed = [0] * limit
    for _ in range(10):
        for i in range(limit):
            crossed[i] = 0
        count = 0
        for i in range(2, limit):
            if not crossed[i]:
                count += 1
                for multiple in range(i * i, limit, i):
                    crossed[multiple] = 1
    return count


def fibonacci(n=35):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


print(globals()[sys.argv[1]]())
