"""Compiles the circuit and its test bench with Verilator, once for each version of the sources."""

import functools
import re
from pathlib import Path

from circuit import RTL, Circuit, cached, digest, run

BENCH = [RTL / "sim" / name for name in ("main.cpp", "bench.h", "vectors.h")]


@functools.cache
def verilator() -> tuple[str, Path]:
    """Its version, and the folder of its headers."""
    root = run("verilator", "--getenv", "VERILATOR_ROOT").strip()
    return run("verilator", "--version"), Path(root) / "include"


def compile_together(sources: list[Path], output: Path, *options: str | Path, kind: str = "c++") -> None:
    """One translation unit reads the headers once, which is most of the work."""
    whole = output.parent / "whole.cpp"
    whole.write_text("".join(f'#include "{source}"\n' for source in sources))
    _, include = verilator()
    folders = [f"-I{folder}" for folder in (include, include / "vltstd", output.parent)]
    run("g++", "-std=c++17", "-w", *folders, "-x", kind, whole, "-x", "none", *options, "-o", output)


def runtime() -> Path:
    """Verilator's own library, which every simulator shares."""
    version, include = verilator()
    sources = [include / "verilated.cpp", include / "verilated_threads.cpp"]
    name = f"runtime-{digest(sources, version)}.o"
    return cached(name, lambda output: compile_together(sources, output, "-O1", "-c"))


def headers() -> Path:
    """The library headers, precompiled for a build without `optimise`. That halves a small one."""
    version, include = verilator()
    standard = re.findall(r"#include <(\w+)>", "".join(file.read_text() for file in BENCH))
    sources = [include / "verilated.h", *map(Path, standard)]
    name = f"headers-{digest([], sources, version, run('g++', '--version'))}"
    options = ("-O0", "-pthread")
    return cached(
        f"{name}.gch", lambda output: compile_together(sources, output, *options, kind="c++-header")
    )


def build(circuit: Circuit, *, optimise: bool = True) -> Path:
    """The simulator of a circuit. Without `optimise` it is quicker to build, and slower to run."""
    parameters = [f"-G{name}={value}" for name, value in circuit.parameters().items()]

    def make(output: Path) -> None:
        options = ["--cc", "--top-module", "tfpu_fpu", "--x-initial", "unique", "-Wno-fatal"]
        run("verilator", *options, *parameters, "--Mdir", output.parent, *circuit.sources())
        sources = [*sorted(output.parent.glob("*.cpp")), BENCH[0]]
        level = ["-O1"] if optimise else ["-O0", "-include", str(headers().with_suffix(""))]
        macros = [f"-DTRITS={circuit.width}", f"-DUNIT_BITS={circuit.parameters()['UNITS']}"]
        compile_together(sources, output, *level, *macros, runtime(), "-pthread")

    inputs = [*circuit.sources(), *BENCH, Path(__file__)]
    return cached(f"simulator-{digest(inputs, parameters, optimise, verilator())}", make)
