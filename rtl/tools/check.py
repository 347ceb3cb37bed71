"""Runs files of test vectors through the simulated circuit.

The exit status is 0 if every answer is the file's, 2 for bad usage, and otherwise 1. A file that has
no cases, or that cannot be read, is a failure.
"""

import argparse
import codecs
import contextlib
import io
import itertools
import re
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import simulator
from circuit import CORES, MODES, RECODERS, UNITS, WIDTHS, Circuit, Failure, unit_list

CHUNK = 1 << 16

# UTF-32's marks come first, since one of them starts with one of UTF-16's.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(start: bytes) -> str:
    for mark, encoding in MARKS:
        if start.startswith(mark):
            return encoding
    if re.match(rb"[^\0]\0", start):
        return "utf-16-le"
    if re.match(rb"\0[^\0]", start):
        return "utf-16-be"
    return "utf-8-sig"


def chunks(name: str) -> Iterator[str]:
    """The text of a file, or of standard input for `-`, with a newline to end each line."""
    with open(0 if name == "-" else name, "rb", closefd=name != "-") as file:
        text = io.TextIOWrapper(file, encoding_of(file.peek(4)), errors="replace")
        while chunk := text.read(CHUNK):
            yield chunk
    yield "\n"


def visible(text: str) -> str:
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def format_of(name: str, start: str, options: argparse.Namespace) -> tuple[int, str]:
    """The width and the mode. Without options, the first word and the name of the file tell them."""
    named = re.search(r"\b(truncate|nearest)$", Path(name).stem)
    word = re.search(r"^[^#\n]*?\b0t([01T]+)", start, re.MULTILINE)
    mode = options.round or (named[1] if named else MODES[0])
    if word is None and re.search(r"^[0-9a-f]+(_[0-9a-f]+)+$", start, re.MULTILINE | re.IGNORECASE):
        raise Failure("rtl/check takes text vectors only; rtl/sim/replay.v runs the records of --readmemh")
    if options.width:
        return options.width, mode
    if word is None:
        raise Failure("there are no cases at its start to take the width from; give --width")
    if len(word[1]) not in WIDTHS:
        line = start.count("\n", 0, word.start()) + 1
        raise Failure(f"line {line} has a word of {len(word[1])} trits, but the circuit has 8, 16, 32 or 64")
    return len(word[1]), mode


def passes(name: str, options: argparse.Namespace) -> bool:
    text = chunks(name)
    start = next(text)
    width, mode = format_of(name, start, options)
    units = tuple(unit for unit in UNITS if unit in options.units)
    program = simulator.build(Circuit(width, options.core, options.recoder, units))
    command = [str(program), visible(name), mode, str(options.stall)]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        assert process.stdin is not None
        # The simulator stops reading only to fail, and then it has said why.
        with contextlib.suppress(BrokenPipeError), process.stdin:
            process.stdin.writelines(chunk.encode() for chunk in itertools.chain([start], text))
    if process.returncode < 0 and process.returncode != -signal.SIGPIPE:
        raise Failure(f"the simulator was ended by signal {-process.returncode}")
    return process.returncode == 0


def with_units_joined(arguments: list[str]) -> list[str]:
    """Makes `--units add mul FILE` into `--units add,mul FILE`, since argparse would take FILE for a unit."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-2:-1] == ["--units"] and set(argument.strip(",").split(",")) <= set(UNITS):
            joined[-1] += f",{argument}"
        else:
            joined.append(argument)
    return joined


def seed(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,17}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of at most 18 digits")
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog="rtl/check", description=__doc__)
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="lines of `LINE -> ANSWER`; - is standard input")
    add("-w", "--width", type=int, choices=WIDTHS, help="trits in a word (default: as in the first)")
    add(
        "-r",
        "--round",
        choices=MODES,
        help="the mode (default: from a name like mul-nearest.txt, or truncate)",
    )
    add("--core", choices=CORES, default=CORES[0], help="how significands are summed (default: %(default)s)")
    add("--recoder", choices=RECODERS, default=RECODERS[0], help="its carry chain (default: %(default)s)")
    add(
        "--units",
        type=unit_list,
        default=list(UNITS),
        metavar="LIST",
        help=f"some of {', '.join(UNITS)}, with commas or spaces",
    )
    add("--stall", type=seed, default=0, metavar="SEED", help="stall and reset the circuit at random")
    options = parser.parse_intermixed_args(with_units_joined(sys.argv[1:]))

    status = 0
    for name in options.files:
        try:
            if not passes(name, options):
                status = 1
        except (Failure, OSError, UnicodeError) as error:
            is_about_file = isinstance(error, OSError) and error.filename == name
            cause = error.strerror if isinstance(error, OSError) and is_about_file else error
            print(f"error: {visible(name)}: {cause}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
