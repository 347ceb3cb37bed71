"""The things whose cost can be measured: our units, and HardFloat's."""

from dataclasses import dataclass

import hardfloat
from circuit import Circuit
from flows import Design, plain


@dataclass(frozen=True)
class Ours:
    """Some units of the FPU, from words to a word. With registers, that is tfpu_fpu."""

    circuit: Circuit
    truncates_only: bool = False

    def design(self, *, registered: bool) -> Design:
        top = "tfpu_fpu" if registered else "tfpu_datapath"
        settings = " ".join(f"-set {name} {value}" for name, value in self.circuit.parameters().items())
        commands = f"chparam {settings} {top}; hierarchy -top {top}"
        if self.truncates_only:
            commands += f"; proc; cd {top}; delete -port nearest; connect -nounset -set nearest 1'b0; cd"
        return Design(plain("".join(file.read_text() for file in self.circuit.sources())), top, commands)

    def __str__(self) -> str:
        return str(self.circuit) + (", truncate only" if self.truncates_only else "")


@dataclass(frozen=True)
class HardFloat:
    unit: str
    width: int

    def design(self, *, registered: bool) -> Design:
        return hardfloat.design(self.unit, self.width, registered=registered)

    def __str__(self) -> str:
        return f"HardFloat binary{self.width}, {self.unit}"
