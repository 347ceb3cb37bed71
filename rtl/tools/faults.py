"""Faults to plant in the circuit, to show that the tests would catch them."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from circuit import RTL, Failure


@dataclass(frozen=True)
class Fault:
    name: str
    module: str
    right: str
    wrong: str
    width: int = 8  # the least at which it shows

    def plant(self, folder: Path) -> None:
        """Copies the circuit into a folder, with this fault in it."""
        for source in RTL.glob("*.v"):
            shutil.copy(source, folder)
        file = folder / f"tfpu_{self.module}.v"
        text = file.read_text()
        if text.count(self.right) != 1:
            raise Failure(f"{file.name} must have `{self.right}` just once")
        file.write_text(text.replace(self.right, self.wrong))


# Each is a slip that a designer could make, and that leaves most answers right.
FAULTS = (
    Fault("a second point goes unseen", "unpack", " & ~|(point & in_exponent)", ""),
    Fault(
        "a sticky bit in place of the third",
        "align",
        "bits[0] | is_middle, is_outer",
        "bits[0], is_outer | is_middle & ~bits[0]",
    ),
    Fault("10T0 and 0101 count as far apart", "gap", "~(turns ^ is_odd >> 2)", "~turns | is_odd >> 2", 16),
    Fault("the recoder's carry outlives T00", "recode", "~(x_negative[W-2:0] << 2)", "{W - 1{1'b1}}"),
    Fault("a tie goes outward", "round", "outward[3] & ends_outward", "outward[3] & ~ends_inward"),
    Fault("a half in place of 3/8", "round", "? in_by_three_eighths :", "? in_by_half :"),
    Fault("no `o` just above the range", "round", "&(e_positive | EVEN) & goes_outward", "1'b0"),
    Fault("a quotient forgets its remainder", "divsqrt", "~third[0] & |remainder", "1'b0"),
    Fault("a stall loses the result", "fpu", " & (~out_valid | out_ready)", ""),
    Fault(
        "a result outlives a reset",
        "fpu",
        "out_valid <= ~reset & (finishes |",
        "out_valid <= finishes | ~reset & (",
    ),
)
