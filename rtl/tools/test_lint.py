"""Tests that only read the sources: what the tools accept without a warning, and what they must refuse."""

import re
import tempfile
from pathlib import Path

from circuit import RTL, TARGET, Circuit, Failure, ProgramFailed, expect, run

# For each parameter, its error and some values that it cannot have.
BAD_PARAMETERS = {
    "N": ("tfpu_N_must_be_8_16_32_or_64", (-8, 0, 27, 128)),
    "UNITS": ("tfpu_UNITS_must_be_1_to_127", (-1, 0, 128)),
    "BINARY": ("tfpu_BINARY_must_be_0_or_1", (2,)),
    "SERIAL": ("tfpu_SERIAL_must_be_0_or_1", (2,)),
}


def python() -> None:
    tools = RTL / "tools"
    run("ruff", "check", "--no-cache", folder=tools)
    run("ruff", "format", "--no-cache", "--diff", folder=tools)
    run("mypy", "--cache-dir", TARGET / "rtl" / "mypy", ".", folder=tools)


def verilog(circuit: Circuit) -> None:
    parameters = [f"-G{name}={value}" for name, value in circuit.parameters().items()]
    options = ["--lint-only", "-Wall", "--language", "1364-2005", "--top-module", "tfpu_fpu"]
    run("verilator", *options, *parameters, *circuit.sources())


def yosys_reads(circuit: Circuit) -> None:
    """Without a warning, a latch or a loop."""
    parameters = " ".join(f"-set {name} {value}" for name, value in circuit.parameters().items())
    script = f"chparam {parameters} tfpu_fpu; hierarchy -check -top tfpu_fpu; proc; check -assert"
    run("yosys", "-q", "-e", ".", "-p", f"{script}; select -assert-none t:$dlatch", *circuit.sources())


def refusal(tool: str, parameters: dict[str, int]) -> str:
    """What a tool says to a design with a bad instance of the FPU. It is given no option to be strict."""
    commands = {
        "yosys": ["-q", "-f", "verilog -defer", "-p", "hierarchy -top user"],
        "iverilog": ["-s", "user", "-o", "user"],
        "verilator": ["--lint-only", "-Wno-fatal", "--top-module", "user"],
    }
    settings = ", ".join(f".{name}({value})" for name, value in parameters.items())
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "user.v").write_text(f"module user; tfpu_fpu #({settings}) fpu (); endmodule\n")
        try:
            run(tool, *commands[tool], "user.v", *Circuit(8).sources(), folder=Path(folder))
        except ProgramFailed as failure:
            return failure.report
    raise Failure(f"{tool} takes {settings}")


def refuses_bad_parameters(tool: str) -> None:
    """Its first error must name the parameter, and what that may be."""
    for name, (message, values) in BAD_PARAMETERS.items():
        for value in values:
            report = refusal(tool, {"N": 8, name: value})
            errors = re.findall(r".*error.*", report, re.IGNORECASE)
            expect(errors and message in errors[0], f"{name} = {value}:\n{errors[:3]}")
