"""Times tfpu's dtypes beside those of other packages, through NumPy."""

import timeit
from collections.abc import Callable
from typing import Any

import apytypes
import ml_dtypes
import numpy as np
import numpy_quaddtype

import tfpu

COUNT = 1 << 16
FLOATS = np.random.default_rng(0).normal(size=(2, COUNT))

PEERS: dict[str, Callable[[Any], Any]] = {
    "float8_e4m3fn": lambda x: x.astype(ml_dtypes.float8_e4m3fn),
    "bfloat16": lambda x: x.astype(ml_dtypes.bfloat16),
    "APyTypes binary32": lambda x: apytypes.APyFloatArray.from_float(x, 8, 23),
    "numpy-quaddtype": lambda x: x.astype(numpy_quaddtype.QuadPrecDType()) / 3,
}
PAIRS = [
    (tfpu.real8, "float8_e4m3fn"),
    (tfpu.real16, "float8_e4m3fn"),
    (tfpu.real16, "bfloat16"),
    (tfpu.real32, "APyTypes binary32"),
    (tfpu.real64, "numpy-quaddtype"),
    (tfpu.real128, "numpy-quaddtype"),
]
OTHERS = ["a / b", "np.sqrt(abs(a))", "np.exp(a)", "a < b", "np.maximum(a, 0)", "a.sum()", "np.sort(a)"]
OTHERS += ["x.astype(a.dtype)", "a.astype(float)", "a @ b", "a.reshape(256, -1) @ b.reshape(256, -1)"]


def least(cases: list[tuple[str, dict[str, Any], Any]], turns: int) -> list[float]:
    """The least nanoseconds for an element, of statements that take turns, each with its names and its mode."""
    times = [np.inf] * len(cases)
    for _ in range(turns):
        for index, (statement, names, mode) in enumerate(cases):
            with tfpu.rounding(mode):
                times[index] = min(times[index], timeit.timeit(statement, number=1, globals=names) * 1e9 / COUNT)
    return times


def operands(convert: Callable[[Any], Any]) -> dict[str, Any]:
    return {"np": np, "x": FLOATS[0], "a": convert(FLOATS[0]), "b": convert(FLOATS[1])}


def ours(real: Any) -> dict[str, Any]:
    """The division fills every digit."""
    return operands(lambda x: x.astype(real) / 3)


def main() -> None:
    print(
        f"| add / mul, with `{tfpu.vectors}` | truncate, ns | nearest, ns | peer | peer, ns | ratio | ratio, nearest |"
    )
    print("|---|--:|--:|---|--:|--:|--:|")
    for real, peer in PAIRS:
        contenders = [(ours(real), "truncate"), (ours(real), "nearest"), (operands(PEERS[peer]), "truncate")]
        times = np.reshape(least([(work, *who) for who in contenders for work in ("a + b", "a * b")], 100), (3, 2))
        cut, nearest, theirs = (f"{add:.1f} / {mul:.1f}" for add, mul in times)
        ratios = (f"{add:.2f} / {mul:.2f}" for add, mul in times[:2] / times[2])
        print(f"| `{real.__name__}` | {cut} | {nearest} | {peer} | {theirs} |", " | ".join(ratios), "|")
    print("\n| ns for an element | `real8` | `real16` | `real32` | `real64` | `real128` |\n|---|--:|--:|--:|--:|--:|")
    arrays = [ours(real) for real in (tfpu.real8, tfpu.real16, tfpu.real32, tfpu.real64, tfpu.real128)]
    for work in OTHERS:
        row = least([(work, names, "truncate") for names in arrays], 5)
        print(f"| `{work}` |", " | ".join(f"{time:.1f}" for time in row), "|")


if __name__ == "__main__":
    main()
