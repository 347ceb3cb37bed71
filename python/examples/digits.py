"""Trains a small network on scikit-learn's digits, with its weights and activations in each format.

It needs scikit-learn and ml_dtypes, and for `--plot` Matplotlib.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import ml_dtypes
import numpy as np
from sklearn.datasets import load_digits

import tfpu

Array: TypeAlias = np.ndarray[Any, Any]
Rounder: TypeAlias = Callable[[Array], Array]

RIVALS = {
    "FP8 e4m3": ml_dtypes.float8_e4m3fn,
    "FP8 e5m2": ml_dtypes.float8_e5m2,
    "bfloat16": ml_dtypes.bfloat16,
    "float32": np.float32,
}
WAYS = {True: "weights kept in float32, rounded for use", False: "weights kept in the format"}
PIXELS, LABELS = load_digits(return_X_y=True)


def train(rounded: Rounder, has_master: bool, seed: int, epochs: int) -> float:
    """The percentage of unseen digits that a 64-32-10 network gets right. Sums and gradients are float32."""
    random = np.random.default_rng(seed)
    seen, unseen = np.split(random.permutation(len(LABELS)), [1300])
    inputs = rounded((PIXELS / 16).astype(np.float32))
    weights = [random.normal(0, (2 / m) ** 0.5, (m, n)).astype(np.float32) for m, n in [(64, 32), (32, 10)]]

    def forward(x: Array) -> tuple[Array, Array]:
        hidden = rounded(np.maximum(x @ rounded(weights[0]), 0))
        return hidden, rounded(hidden @ rounded(weights[1]))

    for _ in range(epochs):
        for batch in np.split(random.permutation(seen), 26):
            hidden, scores = forward(inputs[batch])
            odds = np.exp(scores - scores.max(1, keepdims=True))
            error = odds / odds.sum(1, keepdims=True) - np.eye(10, dtype=np.float32)[LABELS[batch]]
            slopes = [inputs[batch].T @ (error @ rounded(weights[1]).T * (hidden > 0)), hidden.T @ error]
            for layer, slope in enumerate(slopes):
                moved = weights[layer] - 0.1 / len(batch) * slope
                weights[layer] = moved if has_master else rounded(moved)
    return 100 * float(np.mean(forward(inputs[unseen])[1].argmax(1) == LABELS[unseen]))


def through(dtype: Any, x: Array) -> Array:
    return x.astype(dtype).astype(np.float32)


def plot(results: dict[tuple[str | int, bool], list[float]], widths: list[int], path: str) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9})
    figure, panels = plt.subplots(2, 2, figsize=(8, 5.6), sharex="col", sharey="row", layout="constrained")
    for row, has_master in zip(panels, WAYS, strict=True):
        ours = np.array([results[width, has_master] for width in widths])
        for panel, cost, count in zip(
            row, [1, 2], ["equal digits: trits, or bits", "equal storage: bits"], strict=True
        ):
            sizes = np.multiply(widths, cost)
            panel.fill_between(sizes, ours.min(1), ours.max(1), alpha=0.2, linewidth=0)
            panel.plot(sizes, ours.mean(1), marker=".", label="tfpu")
            for (name, dtype), marker in zip(RIVALS.items(), "^vsD", strict=True):
                panel.plot(
                    8 * np.dtype(dtype).itemsize,
                    np.mean(results[name, has_master]),
                    marker,
                    label=name,
                    fillstyle="none",
                )
            panel.set(title=WAYS[has_master], xlabel=count, ylabel="unseen digits right, %", xticks=range(4, 33, 4))
            panel.label_outer()
            panel.grid(alpha=0.3)
    panels[1, 0].legend()
    figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--widths", type=int, nargs="+", default=list(range(4, 17)), help="the trits to try")
    parser.add_argument("--seeds", type=int, default=5, help="how many splits and starts to try")
    parser.add_argument("--epochs", type=int, default=30)
    parser.add_argument("--plot", metavar="FILE", help="draw the results")
    options = parser.parse_args()
    formats: dict[str | int, Rounder] = {name: partial(through, dtype) for name, dtype in RIVALS.items()}
    formats |= {width: partial(tfpu.quantize, width=width, mode="nearest") for width in options.widths}
    results = {}
    print("| format |", " | ".join(WAYS.values()), "|\n|---|--:|--:|")
    for name, rounded in formats.items():
        cells = []
        for has_master in WAYS:
            scores = [train(rounded, has_master, seed, options.epochs) for seed in range(options.seeds)]
            results[name, has_master] = scores
            cells.append(f"{np.mean(scores):.1f} ({min(scores):.1f} to {max(scores):.1f})")
        print(f"| {name if name in RIVALS else f'{name} trits'} |", " | ".join(cells), "|")
    if options.plot:
        plot(results, options.widths, options.plot)


if __name__ == "__main__":
    main()
