"""Berkeley HardFloat, as the Rocket core in PyPI's pythondata-cpu-rocket has it.

Its units take and give its own recoded form, one bit wider than IEEE's. They round to nearest only here.
"""

import functools
import importlib.util
import re
from pathlib import Path

from circuit import RTL, Failure
from flows import Design

UNITS = ("fma", "divsqrt")
SUFFIXES = {32: "", 64: "_1"}

INSTANCES = {
    "fma": """MulAddRecFNPipe{suffix} unit (
        .clock(clock), .reset(1'b0), .io_validin(1'b1), .io_op(2'b00), .io_roundingMode(3'b000),
        .io_a(a), .io_b(b), .io_c(c), .io_out(result), .io_exceptionFlags(flags));
        assign handshake = 0;""",
    "divsqrt": """DivSqrtRecFN_small{suffix} unit (
        .clock(clock), .reset(c[0]), .io_inValid(c[1]), .io_sqrtOp(c[2]), .io_roundingMode(3'b000),
        .io_a(a), .io_b(b), .io_out(result), .io_exceptionFlags(flags),
        .io_inReady(handshake[0]), .io_outValid_div(handshake[1]), .io_outValid_sqrt(handshake[2]));""",
}

WRAPPERS = """
module bare (input clock, input [{width}:0] a, b, c,
             output [{width}:0] result, output [4:0] flags, output [2:0] handshake);
  {instance}
endmodule

module registered (input clock, input [3*{width}+2:0] operands, output reg [{width}+8:0] answer);
  reg [{width}:0] a, b, c;
  wire [{width}+8:0] next;
  bare unit (clock, a, b, c, next[{width}+8:8], next[7:3], next[2:0]);
  always @(posedge clock) {{a, b, c, answer}} <= {{operands, next}};
endmodule
"""


@functools.cache
def modules() -> dict[str, str]:
    package = importlib.util.find_spec("pythondata_cpu_rocket")
    if package is None or package.origin is None:
        raise Failure("pythondata-cpu-rocket is not installed; rtl/cost installs it")
    folder = Path(package.origin).parent / "verilog" / "generated-src"
    text = (folder / "freechips.rocketchip.system.LitexFullConfig.v").read_text()
    found = re.finditer(r"^module (\w+)\(.*?^endmodule\n", text, re.MULTILINE | re.DOTALL)
    return {module[1]: module[0] for module in found}


def used_by(text: str) -> set[str]:
    """The modules that a text has instances of, at any depth."""
    direct = set(re.findall(r"^ +(\w+) \w+ \(", text, re.MULTILINE)) & modules().keys()
    return direct.union(*(used_by(modules()[name]) for name in direct))


def design(unit: str, width: int, *, registered: bool) -> Design:
    """The FMA's pipeline registers become wires, so that it does all in one cycle, as ours does."""
    wrappers = WRAPPERS.format(width=width, instance=INSTANCES[unit].format(suffix=SUFFIXES[width]))
    text = "".join(modules()[name] for name in sorted(used_by(wrappers))) + wrappers
    top = "registered" if registered else "bare"
    commands = f"hierarchy -top {top}"
    if unit == "fma":
        commands += f'; proc; techmap -map "{RTL / "tools" / "transparent.v"}" *MulAddRecFNPipe*'
    return Design(text, top, commands)
