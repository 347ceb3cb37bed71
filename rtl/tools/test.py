"""Lints the circuit and its tools, and runs it against the emulator. rtl/test starts this."""

import argparse
import functools
import itertools
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cost
import simulator
import test_cost
import test_lint
from circuit import MODES, ROOT, RTL, TARGET, UNITS, WIDTHS, Circuit, Failure, expect, run
from faults import FAULTS, Fault

TFPU = os.path.abspath(os.environ.get("TFPU", TARGET / "debug" / "tfpu"))
SEED = os.environ.get("TFPU_SEED", "1")
SCALE = int(os.environ.get("TFPU_SCALE", "1"))

# Zero, 340 integers and 1,048 reals.
WORDS_IN_CLASS = 1389


def tfpu(arguments: str, given: str = "") -> str:
    command = [TFPU, *arguments.split()]
    ran = subprocess.run(command, input=given, capture_output=True, text=True, check=False)
    expect(ran.returncode == 0, f"`tfpu {arguments}` failed:\n{ran.stderr}")
    return ran.stdout


def simulate(program: Path, vectors: str, *, stall: bool = False) -> subprocess.CompletedProcess[str]:
    command = [str(program), "vectors", MODES[0], SEED if stall else "0"]
    return subprocess.run(command, input=vectors, capture_output=True, text=True, check=False)


def expect_right(program: Path, vectors: str, *, stall: bool = False) -> str:
    """The simulator's report on some vectors, each of which it must have run and found right."""
    ran = simulate(program, vectors, stall=stall)
    count = vectors.count("->")
    expect(ran.returncode == 0 and f": {count} right, 0 wrong" in ran.stdout, ran.stdout + ran.stderr)
    return ran.stdout


# ---- Vectors


@functools.cache
def borders(width: int, operations: tuple[str, ...], count: int) -> str:
    """Seeded cases in both modes."""
    options = f"{','.join(operations)} --class embedded -w {width} -n {count * SCALE} -s {SEED}"
    return "".join(f".round {mode}\n" + tfpu(f"vectors gen {options} -r {mode}") for mode in MODES)


def borders_for(circuit: Circuit, count: int) -> str:
    return borders(circuit.width, tuple(circuit.operations()), count)


@functools.cache
def types(width: int) -> str:
    """The type of every word of 8 trits, or of wider words of every type and near misses of them."""
    if width == 8:
        words = ["0t" + "".join(trits) for trits in itertools.product("01T", repeat=8)]
    else:
        cases = tfpu(f"vectors gen typeof -w {width} -n {10000 * SCALE} -s {SEED}")
        words = re.findall(r"^typeof (\w+)", cases, re.MULTILINE)
    names = tfpu(f"eval --raw -w {width}", "".join(f"type {word}\n" for word in words)).split()
    return "".join(f"type {word} -> {name}\n" for word, name in zip(words, names, strict=True))


def foreign_operands(width: int) -> str:
    """Words from outside the class, in each place of each operation, beside zeros."""
    foreign = re.findall(r"type (\w+) -> (?!zero|integer|real)(\w+)", types(width))
    samples = {name: word for word, name in foreign}.values()
    counts = {"fma": 3, "sqrt": 1, "itof": 1, "ftoi": 1, "typeof": 1}
    lines = []
    for operation, word in itertools.product(Circuit(width).operations(), samples):
        count = counts.get(operation, 2)
        for place in range(count):
            operands = [word if index == place else "0t" + "0" * width for index in range(count)]
            lines.append(f"{operation} {', '.join(operands)} -> trap type\n")
    return "".join(lines)


def reference(width: int) -> str:
    """The cases for this class among those that were computed apart from the emulator."""
    operations = "|".join(Circuit(width).operations())
    kept = []
    for mode in MODES:
        text = (ROOT / "tests" / "vectors" / f"scalar-{width}-{mode}.txt").read_text()
        lines = re.findall(rf"^(?:{operations}) .*\n", text, re.MULTILINE)
        kept += [
            f".round {mode}\n",
            *(line for line in lines if not re.match(rf"\w+ 0t[1T]{{{width}}}", line)),
        ]
    return "".join(kept)


# ---- Tests


def every_pair(operation: str, mode: str) -> None:
    """Through rtl/check itself, in a pipe, since a file would have 80 MB."""
    generate = [
        TFPU,
        "vectors",
        "gen",
        operation,
        "--class",
        "embedded",
        "--exhaustive",
        "-w",
        "8",
        "-r",
        mode,
    ]
    check = [str(RTL / "check"), "-", "--width", "8", "--round", mode]
    report = run("bash", "-o", "pipefail", "-c", f"{shlex.join(generate)} | {shlex.join(check)}")
    count = WORDS_IN_CLASS ** (1 if operation in ("sqrt", "itof", "ftoi", "typeof") else 2)
    expect(f": {count} right, 0 wrong" in report, report)


def whole_fpu(circuit: Circuit, count: int) -> None:
    """Borders, types and the reference vectors, and then stalls and resets."""
    program = simulator.build(circuit, optimise=circuit == Circuit(circuit.width))
    width = circuit.width
    expect_right(
        program, borders_for(circuit, count) + types(width) + foreign_operands(width) + reference(width)
    )
    report = expect_right(program, borders_for(circuit, 100), stall=True)
    expect(re.search(r"with [1-9]\d+ resets", report), f"too few resets came in mid-operation: {report}")


def fused_at_eight_trits() -> None:
    """There are too many triples to try them all."""
    expect_right(simulator.build(Circuit(8)), borders(8, ("fma",), 200_000))


def some_units(circuit: Circuit) -> None:
    """They give the same answers without the others, whose operations trap."""
    program = simulator.build(circuit, optimise=False)
    absent = tuple(name for name in Circuit(circuit.width).operations() if name not in circuit.operations())
    refused = re.sub(r"-> .*", "-> trap type", borders(circuit.width, absent, 10))
    expect_right(program, borders_for(circuit, 2000) + refused)


def recorded_program(name: str, width: int) -> None:
    vectors = tfpu(f"vectors record @{name} --class embedded -w {width} -n 20000")
    expect_right(simulator.build(Circuit(width)), vectors)


def catches(fault: Fault) -> None:
    """The cases are among those that the sound circuit is given."""
    with tempfile.TemporaryDirectory() as folder:
        fault.plant(Path(folder))
        program = simulator.build(Circuit(fault.width, folder=Path(folder)), optimise=False)
    sound = Circuit(fault.width)
    runs = [(borders_for(sound, 100), True), (types(sound.width), False), (borders_for(sound, 5000), False)]
    statuses = (simulate(program, vectors, stall=stall).returncode for vectors, stall in runs)
    expect(1 in statuses, "every case passed")


def replay(opcode: int, operands: int, records: str, count: int) -> subprocess.CompletedProcess[str]:
    parameters = {"OPCODE": opcode, "OPERANDS": operands, "CASES": count, "FILE": '"cases.hex"'}
    options = [f"-Preplay.{name}={value}" for name, value in parameters.items()]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "cases.hex").write_text(records)
        sources = [RTL / "sim" / "replay.v", *Circuit(8).sources()]
        warnings = run("iverilog", "-g2005", "-Wall", *options, "-o", "replay", *sources, folder=folder)
        expect(not warnings, warnings)
        return subprocess.run(["vvp", "replay"], cwd=folder, capture_output=True, text=True, check=False)


def icarus(opcode: int, operands: int, records: str) -> None:
    """Icarus has four states, so it also shows that no answer depends on an unknown bit."""
    count = sum(not line.startswith("//") for line in records.splitlines())
    ran = replay(opcode, operands, records, count)
    expect(ran.returncode == 0 and f"{count} of {count} right" in ran.stdout, ran.stdout + ran.stderr)


def icarus_names_wrong_cases() -> None:
    ran = replay(3, 2, "0004_0004_0010_00\n0004_0004_0004_00\n", 3)
    lines = ("case 2: the file has 0004_00, the circuit gives 0010_00", "case 3: cases.hex has no", "1 of 3")
    expect(ran.returncode == 1 and all(line in ran.stdout for line in lines), ran.stdout + ran.stderr)


def icarus_needs_cases() -> None:
    ran = replay(3, 2, "", 0)
    expect(ran.returncode == 1 and "CASES must be at least 1" in ran.stdout, ran.stdout + ran.stderr)


def icarus_replays() -> None:
    for operation, opcode, operands in (("add", 1, 2), ("div", 4, 2), ("fma", 6, 3), ("sqrt", 12, 1)):
        icarus(opcode, operands, tfpu(f"vectors gen {operation} --class embedded -w 8 -n 50 --readmemh"))
    # The operands that these do not read are unknown, and reach the units unmasked.
    for operation, opcode, operands in (("lt", 18, 2), ("itof", 22, 1), ("ftoi", 23, 1), ("typeof", 63, 1)):
        icarus(opcode, operands, tfpu(f"vectors gen {operation} --class embedded -w 8 -n 15 --readmemh"))


def manual_examples() -> None:
    """Those in `sh` blocks, which `cargo test` cannot run."""
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "hardware.md").read_text(), re.DOTALL)
    script = f'set -eo pipefail; tfpu() {{ {shlex.quote(TFPU)} "$@"; }}\n' + "".join(blocks)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rtl").symlink_to(RTL)
        report = run("bash", "-c", script, folder=Path(folder))
    expect(report.count(" 0 wrong") == 2 and "1000 of 1000 right" in report, report)
    expect("20 of 20 right" in report, report)


def what_text_cannot_say() -> None:
    """The wires 10, which are no trit, in a zero, an integer and a real; and `rem`, which is not here."""
    icarus(1, 2, "0200_0000_0000_10\n0000_0201_0000_10\n5002_5000_0000_10\n")
    icarus(5, 2, "0001_0001_0000_10\n")


def check_judges_files() -> None:
    right = "mul 0t110T0000, 0t10T10T01 -> 0t10T10100 x"
    cases: list[tuple[bytes, int, str]] = [
        (right.encode(), 0, "1 right, 0 wrong"),
        (f"# \N{EM DASH}\r\n\r\n {right}\t\r\n".encode("utf-8-sig"), 0, "1 right, 0 wrong"),
        (f"{right}\r{right}\r".encode("utf-16"), 0, "2 right, 0 wrong"),
        (right.encode("utf-16-be"), 0, "1 right, 0 wrong"),
        (f"{right}\n{right[:-1]}-".encode(), 1, "file:2: mul 0t110T0000"),
        (right.replace("100 x", "101 x").encode(), 1, "the circuit gives 0t10T10100 x"),
        (b"add 0t00000000, 0t00000000 -> trap type", 1, "0 right, 1 wrong"),
        (b"type 0t11111111 -> integer", 1, "integer\n  the circuit gives a type outside its class\n"),
        (b"type 0t00000010 -> real", 1, "the file has      real\n  the circuit gives integer\n"),
        (b"type 0t00000000 -> vec2", 1, "the file has      vec2\n  the circuit gives zero\n"),
        (right.replace("100 x", "101 x").encode(), 1, "mode truncate; if the file is for nearest"),
        (f".round nearest\n{right.replace('100 x', '000 x')}".encode(), 1, "it ran in the mode nearest"),
        (b".round nearest\ntype 0t00000000 -> zero", 0, "(8 trits, nearest)"),
        (b"// 1 case\r\n0004_0004_0010_00\r\n", 1, "takes text vectors only"),
        (b"", 1, "no cases"),
        (b"# only this\n.round nearest\n", 1, "no cases"),
        (
            f"{right}\n\nrem 0t00000001, 0t00000001 -> 0t00000000 -".encode(),
            1,
            "file:3: malformed: the circuit has no operation `rem`",
        ),
        (f"{right}\n{right[:20]}".encode(), 1, "file:2: malformed: expected `LINE -> ANSWER`"),
        (right[:-2].encode(), 1, "file:1: malformed: the flags"),
        (right.replace("0t110T0000", "1.5").encode(), 1, "`1.5` is not `0t` and trits"),
        (right.replace("0t110T0000", "0t" + "0" * 16).encode(), 1, "has 16 trits, but the width is 8"),
        (right.replace("mul", "fma").encode(), 1, "takes 3 operands, but is given 2"),
        (f".round up\n{right}".encode(), 1, "file:1: malformed: the mode `up`"),
        (f"{right}\n\x1b[2J\n".encode(), 1, "`\\x1b[2J`"),
        (f"{right}\n{right}\0\n".encode(), 1, "file:2: malformed: this is not a line of text"),
        (f"{right}\n".encode() + b"#" * (3 << 20), 1, "file:2: malformed: this is not a line of text"),
    ]
    with tempfile.TemporaryDirectory() as folder:

        def judges(name: str, status: int, message: str) -> None:
            command = [str(RTL / "check"), name, "--width", "8"]
            ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            report = ran.stdout + ran.stderr
            expect(ran.returncode == status and message in report, f"expected `{message}`: {report}")

        judges("file", 1, "file: No such file")
        judges(".", 1, ".: Is a directory")
        for content, status, message in cases:
            Path(folder, "file").write_bytes(content)
            judges("file", status, message)


def lists_of_units() -> None:
    """Both tools take commas and spaces, and rtl/check names a unit that is left out."""
    vectors = "add 0t00000010, 0t00000010 -> 0t00000100 -\nmul 0t00000010, 0t00000010 -> 0t00000100 -\n"
    for units in (["add,itof"], ["add", "itof"], ["add,", "itof"], ["add itof"]):
        command = [str(RTL / "check"), "--units", *units, "-"]
        ran = subprocess.run(command, input=vectors, capture_output=True, text=True, check=False)
        expect("--units leaves out `mul`\n-: 1 right, 1 wrong" in ran.stdout, ran.stdout + ran.stderr)
        rows = [str(row) for row in cost.subjects(cost.command_line().parse_args(["--units", *units]))]
        expect(rows == [str(Circuit(32, units=(unit,))) for unit in ("add", "itof")], str(rows))


def tests() -> Iterator[tuple[str, Callable[[], None]]]:
    """Those that need the same simulator stand apart, so that it is built once."""
    test = functools.partial
    # Every width has each core and each recoder. One has all four pairs.
    others = [Circuit(width, "digits", "serial") for width in WIDTHS]
    others += [Circuit(16, "digits", "prefix"), Circuit(16, "binary", "serial")]
    parts = [Circuit(32, units=(unit,)) for unit in UNITS]
    parts += [Circuit(16, "digits", units=("add", "mul", "divsqrt")), Circuit(8, units=("add", "itof"))]

    for width in WIDTHS:
        yield f"borders: {Circuit(width)}", test(whole_fpu, Circuit(width), 5000)
    yield "lint: Python", test_lint.python
    for circuit in others:
        yield f"borders: {circuit}", test(whole_fpu, circuit, 16000 // circuit.width)
    yield "manual: examples", manual_examples
    for operation in Circuit(8).operations():
        is_rounded = operation in ("add", "sub", "mul", "div", "sqrt", "itof")
        for mode in MODES if is_rounded else MODES[:1]:
            if operation != "fma":
                yield f"exhaustive: {operation}, {mode}", test(every_pair, operation, mode)
    yield "borders: fma at 8 trits", fused_at_eight_trits
    for circuit in parts:
        yield f"units: {circuit}", test(some_units, circuit)
    for fault in FAULTS:
        yield f"fault: {fault.name}", test(catches, fault)
    for circuit in [*map(Circuit, WIDTHS), *others[:4], *parts[:2]]:
        yield f"lint: {circuit}", test(test_lint.verilog, circuit)
    for circuit in (Circuit(8), others[0]):
        yield f"yosys: {circuit}", test(test_lint.yosys_reads, circuit)
    for tool in ("yosys", "iverilog", "verilator"):
        yield f"parameters: {tool}", test(test_lint.refuses_bad_parameters, tool)
    for name, width in (("nbody", 64), ("mandelbrot", 32)):
        yield f"recorded: {name}", test(recorded_program, name, width)
    yield "icarus: records", icarus_replays
    yield "icarus: bad wires and opcodes", what_text_cannot_say
    yield "icarus: wrong cases", icarus_names_wrong_cases
    yield "icarus: no cases", icarus_needs_cases
    yield "options: lists of units", lists_of_units
    yield "cost: every unit", test_cost.covers_every_unit
    yield "cost: tools that fail or hang", test_cost.outlasts_its_tools
    yield "check: good and bad files", check_judges_files


def passes(name: str, test: Callable[[], None]) -> bool:
    start = time.monotonic()
    try:
        test()
    except Failure as failure:
        print(f"FAILED  {name}\n{failure}", flush=True)
        return False
    print(f"ok      {name} ({time.monotonic() - start:.0f} s)", flush=True)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="rtl/test", description="Lints the circuit, and tests it.")
    parser.add_argument("words", nargs="*", help="run only the tests whose names have one of these")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), help="tests to run at once")
    options = parser.parse_args()
    chosen = [test for test in tests() if any(word in test[0] for word in options.words or [""])]
    if not chosen or options.jobs < 1:
        parser.error("no test has such a name" if not chosen else "--jobs must be at least 1")
    simulator.runtime()
    simulator.headers()
    with ThreadPoolExecutor(options.jobs) as pool:
        verdicts = list(pool.map(lambda test: passes(*test), chosen))
    print(f"{verdicts.count(True)} passed, {verdicts.count(False)} failed")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
