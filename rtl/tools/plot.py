"""The manual's plot: area against delay at 32 trits, beside binary32 and posit32."""

import sys
from dataclasses import dataclass
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import flows
from circuit import Circuit
from flows import Cells
from subjects import Ours

# Measured from the sources of PACoGen and of HardFloat, which no package has. Those with a star are
# from ABC's default script, and the others from ours.
QUOTED = {
    "add": {
        "posit32*": Cells(3021, 97839, 33.6),
        "posit32": Cells(2653, 88543, 29.2),
        "binary32*": Cells(2356, 73889, 17.3),
    },
    "mul": {
        "posit32*": Cells(6708, 229274, 32.0),
        "posit32": Cells(6908, 231243, 24.0),
        "binary32*": Cells(4832, 159217, 15.7),
    },
}

OURS = "#0b6fb8"
OTHERS = "#c2540a"


@dataclass(frozen=True)
class Point:
    label: str
    cells: Cells
    colour: str
    is_filled: bool = True


def points(unit: str, seconds: float) -> list[Point]:
    def measured(subject: Ours) -> Cells:
        print(f"{subject}, on cells", file=sys.stderr)
        return flows.on_cells(subject.design(registered=False), seconds)

    alternatives = {
        "truncate only": Ours(Circuit(32, units=(unit,)), truncates_only=True),
        "signed-digit core": Ours(Circuit(32, core="digits", units=(unit,))),
        "serial recoder": Ours(Circuit(32, recoder="serial", units=(unit,))),
    }
    return [
        *(Point(f"{width} trits", measured(Ours(Circuit(width, units=(unit,)))), OURS) for width in (16, 32)),
        *(Point(label, measured(subject), OURS, is_filled=False) for label, subject in alternatives.items()),
        *(Point(label, cells, OTHERS) for label, cells in QUOTED[unit].items()),
    ]


def panel(axes: Axes, unit: str, shown: list[Point]) -> None:
    right = 1.4 * max(point.cells.delay for point in shown)
    top = 1.15 * max(point.cells.area for point in shown) / 1000

    delays = [right * step / 200 for step in range(1, 201)]
    posits = [cells for label, cells in QUOTED[unit].items() if label.startswith("posit")]
    curves = [[posit.area * posit.delay / delay / 1000 for delay in delays] for posit in posits]
    label = "area \N{MULTIPLICATION SIGN} delay of posit32"
    axes.fill_between(delays, curves[0], curves[1], color=OTHERS, alpha=0.13, linewidth=0, label=label)
    axes.legend(loc="lower left", frameon=False)

    for point in shown:
        place = (point.cells.delay, point.cells.area / 1000)
        axes.plot(
            *place, "o", color=point.colour, markerfacecolor=point.colour if point.is_filled else "white"
        )
        is_left = point.label in ("truncate only", "binary32*", "posit32", "16 trits")
        offset = (-7 if is_left else 7, 0)
        side = "right" if is_left else "left"
        axes.annotate(point.label, place, offset, textcoords="offset points", ha=side, va="center")
    axes.set(xlim=(0, right), ylim=(0, top), title=unit, xlabel="delay, ns", ylabel="area, thousands")
    axes.spines[["top", "right"]].set_visible(False)


def draw(path: Path, seconds: float) -> None:
    # With these settings the same figures give the same file.
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "tfpu", "font.size": 9}):
        figure = Figure(figsize=(9, 3.8), layout="constrained")
        for index, unit in enumerate(QUOTED, start=1):
            panel(figure.add_subplot(1, len(QUOTED), index), unit, points(unit, seconds))
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
