"""Synthesises units of the FPU, and prints their cost.

HardFloat's is given beside it, in the same flow, for fma and divsqrt at 32 and 64 trits only.
An option that takes a list may be given several values, and each combination gets a row.
"""

import argparse
import itertools
import sys
from collections.abc import Iterator
from pathlib import Path

import flows
import hardfloat
from circuit import CORES, RECODERS, UNITS, WIDTHS, Circuit, Failure, unit_list
from subjects import HardFloat, Ours

CELL_COLUMNS = ("cells", "area", "delay, ns", "area x delay, M")
FPGA_COLUMNS = ("LUTs", "MHz")


def subjects(options: argparse.Namespace) -> Iterator[Ours | HardFloat]:
    for width, unit in itertools.product(options.width, itertools.chain(*options.units)):
        units = tuple(UNITS) if unit == "all" else (unit,)
        for core, recoder in itertools.product(options.core, options.recoder):
            yield Ours(Circuit(width, core, recoder, units), options.truncate_only)
        if unit in hardfloat.UNITS and width in hardfloat.SUFFIXES:
            yield HardFloat(unit, width)


def figures(subject: Ours | HardFloat, options: argparse.Namespace) -> Iterator[str]:
    design = subject.design(registered=False)
    cells = flows.on_cells(design, buffered=options.buffered, bounded=not options.unbounded)
    yield from (f"{cells.count:,}", f"{cells.area:,.0f}", f"{cells.delay:.1f}")
    yield f"{cells.area * cells.delay / 1e6:.2f}"
    if not options.no_fpga:
        placed = flows.on_fpga(subject.design(registered=True))
        yield from (f"{placed.luts:,}", f"{placed.megahertz:.1f}")


def print_table(rows: list[Ours | HardFloat], options: argparse.Namespace) -> None:
    """In Markdown, a row as soon as it is measured."""
    columns = CELL_COLUMNS + (() if options.no_fpga else FPGA_COLUMNS)
    widths = [max(len(column), 9) for column in columns]
    first = max(len(str(row)) for row in rows)

    def print_row(name: str, cells: Iterator[str] | tuple[str, ...]) -> None:
        padded = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
        print("|", " | ".join([name.ljust(first), *padded]), "|", flush=True)

    print_row("unit", columns)
    print_row("-" * first, ("-" * (width - 1) + ":" for width in widths))
    for row in rows:
        print_row(str(row), figures(row, options))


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
    add("--no-fpga", action="store_true", help="leave out placing and routing, which takes longest")
    add("--plot", type=Path, metavar="FILE", help="draw the manual's plot, as SVG or PNG, and no table")
    return parser


def main() -> None:
    parser = command_line()
    options = parser.parse_args()
    if options.plot is None:
        print_table(list(subjects(options)), options)
    elif options.plot.suffix not in (".svg", ".png"):
        parser.error("the name of a plot must end in .svg or .png")
    else:
        import plot  # Matplotlib takes seconds to load.

        plot.draw(options.plot)


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
