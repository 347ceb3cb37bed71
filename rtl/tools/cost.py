"""Synthesises units of the FPU, and prints their cost.

HardFloat's is given beside it, in the same flow, for fma and divsqrt at 32 and 64 trits only.
An option that takes a list may be given several values, and each combination gets a row.

Each result is kept in target/rtl, so a run that was stopped goes on where it was. A unit that takes too
long, does not fit or fails is shown as such, the others are still measured, and the exit status is 1.
"""

import argparse
import itertools
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import flows
import hardfloat
from circuit import CORES, RECODERS, UNITS, WIDTHS, Circuit, Failure, TimedOut, unit_list
from subjects import HardFloat, Ours

# What stands in the table for a figure that could not be had.
EXCUSES = {TimedOut: "timed out", flows.DoesNotFit: "does not fit"}


def subjects(options: argparse.Namespace) -> Iterator[Ours | HardFloat]:
    for width, unit in itertools.product(options.width, itertools.chain(*options.units)):
        units = tuple(UNITS) if unit == "all" else (unit,)
        for core, recoder in itertools.product(options.core, options.recoder):
            yield Ours(Circuit(width, core, recoder, units), options.truncate_only)
        if unit in hardfloat.UNITS and width in hardfloat.SUFFIXES:
            yield HardFloat(unit, width)


def on_cells(subject: Ours | HardFloat, options: argparse.Namespace) -> list[str]:
    design = subject.design(registered=False)
    cells = flows.on_cells(
        design, options.time_limit, buffered=options.buffered, bounded=not options.unbounded
    )
    product = cells.area * cells.delay / 1e6
    return [f"{cells.count:,}", f"{cells.area:,.0f}", f"{cells.delay:.1f}", f"{product:.2f}"]


def on_fpga(subject: Ours | HardFloat, options: argparse.Namespace) -> list[str]:
    placed = flows.on_fpga(subject.design(registered=True), options.time_limit, routed=options.routed)
    return [f"{placed.luts:,}", f"{placed.megahertz:.1f}"]


@dataclass(frozen=True)
class Flow:
    name: str
    columns: tuple[str, ...]
    figures: Callable[[Ours | HardFloat, argparse.Namespace], list[str]]


CELLS = Flow("cells", ("cells", "area", "delay, ns", "area x delay, M"), on_cells)
FPGA = Flow("FPGA", ("LUTs", "MHz"), on_fpga)


def measure(options: argparse.Namespace) -> tuple[list[list[str]], bool]:
    """The table, heading first, and whether it has every figure. Progress goes to standard error."""
    chosen = [CELLS] if options.no_fpga else [CELLS, FPGA]
    rows = {subject: [str(subject)] for subject in subjects(options)}
    steps = list(itertools.product(rows, chosen))
    is_whole = True
    for number, (subject, flow) in enumerate(steps, start=1):
        print(f"[{number}/{len(steps)}] {subject}, on {flow.name}: ", end="", file=sys.stderr, flush=True)
        start = time.monotonic()
        try:
            rows[subject] += flow.figures(subject, options)
            print(f"{time.monotonic() - start:.0f} s", file=sys.stderr)
        except Failure as failure:
            excuse = EXCUSES.get(type(failure), "failed")
            rows[subject] += [excuse] + [""] * (len(flow.columns) - 1)
            print(f"{excuse}: {failure}", file=sys.stderr)
            is_whole = False
    heading = ["unit", *(column for flow in chosen for column in flow.columns)]
    return [heading, *rows.values()], is_whole


def print_table(table: Sequence[Sequence[str]]) -> None:
    """In Markdown."""
    first, *others = (max(len(cell) for cell in column) for column in zip(*table, strict=True))
    rule = ["-" * first, *("-" * (width - 1) + ":" for width in others)]
    for name, *cells in (table[0], rule, *table[1:]):
        padded = (cell.rjust(width) for cell, width in zip(cells, others, strict=True))
        print("|", " | ".join([name.ljust(first), *padded]), "|")


def seconds(text: str) -> float:
    if not 0 < float(text) <= 1e6:
        raise argparse.ArgumentTypeError(f"{text!r} is not above 0 and at most 1000000")
    return float(text)


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="rtl/cost", description=__doc__)
    every_unit = [*UNITS, "all"]
    add = parser.add_argument
    add(
        "-u",
        "--units",
        nargs="+",
        type=lambda text: unit_list(text, every_unit),
        default=[every_unit],
        metavar="LIST",
        help=f"some of {', '.join(every_unit)}, with commas or spaces (default: each of them)",
    )
    add("-w", "--width", nargs="+", type=int, choices=WIDTHS, default=[32], help="default: 32")
    add("--core", nargs="+", choices=CORES, default=CORES[:1], help=f"default: {CORES[0]}")
    add("--recoder", nargs="+", choices=RECODERS, default=RECODERS[:1], help=f"default: {RECODERS[0]}")
    add("--truncate-only", action="store_true", help="tie the input `nearest` low")
    add("--buffered", action="store_true", help="let ABC add buffers and size the cells")
    add("--unbounded", action="store_true", help="run ABC's default script, on which a multiplier stalls")
    add("--no-fpga", action="store_true", help="leave out the FPGA, which takes longest")
    add("--routed", action="store_true", help="route the FPGA's wires, where the default estimates them")
    add(
        "--time-limit",
        type=seconds,
        default=1800,
        metavar="SECONDS",
        help="for one unit on cells, and again on the FPGA (default: %(default)s)",
    )
    add("--plot", type=Path, metavar="FILE", help="draw the manual's plot, as SVG or PNG, and no table")
    return parser


def main() -> int:
    parser = command_line()
    options = parser.parse_args()
    if options.plot is None:
        table, is_whole = measure(options)
        print_table(table)
        return 0 if is_whole else 1
    if options.plot.suffix not in (".svg", ".png"):
        parser.error("the name of a plot must end in .svg or .png")
    import plot  # Matplotlib takes seconds to load.

    plot.draw(options.plot, options.time_limit)
    return 0


if __name__ == "__main__":
    # The tools are in process groups of their own, and are ended on the way out.
    for ending in (signal.SIGHUP, signal.SIGTERM):
        if signal.getsignal(ending) != signal.SIG_IGN:
            signal.signal(ending, lambda number, _: sys.exit(128 + number))
    try:
        sys.exit(main())
    except (Failure, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
