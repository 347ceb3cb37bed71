"""The assembler and the machine."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Iterable
from typing import Any, Literal, TextIO

from . import _native, _planes
from ._errors import AssemblyError, AssemblyWarning, Trap
from ._rounding import Mode
from ._word import Value, Word

MAX_MEMORY = 1 << 24
"""The most words of memory."""

MAX_OUTPUT = 1 << 28
"""The bytes of output that a machine keeps, past which `run` stops."""


class Image:
    """An assembled program. `bytes(image)` is what `tfpu asm` writes, and `Image(data)` reads that."""

    __module__ = "tfpu"

    def __init__(self, data: bytes | _native.Image) -> None:
        self._image = data if isinstance(data, _native.Image) else _native.Image(data)

    @property
    def width(self) -> int:
        """The trits of its words."""
        return self._image.width()

    def disassemble(self) -> str:
        """A source that assembles to the same words."""
        return self._image.disassemble()

    def __bytes__(self) -> bytes:
        return self._image.to_bytes()

    def __reduce__(self) -> tuple[Any, ...]:
        return Image, (bytes(self),)


def assemble(source: str, *, width: int | None = None, mode: Mode | None = None, name: str = "<source>") -> Image:
    """Assembles a program, or raises `AssemblyError`.

    `width` and `mode` override `.width` and `.round`. `name` is its path, for reports and `.include`.
    """
    if width is not None:
        _planes.check_width(width, (32, 64, 128))
    try:
        image, cautions = _native.assemble(name, source, width, mode)
    except ValueError as error:
        raise AssemblyError(str(error)) from None
    if cautions:
        warnings.warn(cautions, AssemblyWarning, stacklevel=2)
    return Image(image)


class Machine:
    """A machine that is about to execute `main` of an image or a source.

    `machine[place]` is the word in a register such as `'r1'`, at a label, or at an address. It can be
    set too, past every guard. `without` names guards to switch off.
    """

    __module__ = "tfpu"

    def __init__(
        self,
        program: Image | str,
        *,
        input: str | bytes = "",
        memory: int = 1 << 20,
        alu: Literal["fast", "gate", "check"] = "fast",
        without: Iterable[str] = (),
    ) -> None:
        image = assemble(program) if isinstance(program, str) else program
        if not isinstance(image, Image):
            raise TypeError(f"a machine runs an Image or a source, not {type(program).__name__}")
        if not 0 < operator.index(memory) <= MAX_MEMORY:
            raise ValueError(f"a memory has from 1 to {MAX_MEMORY} words, not {memory}")
        data = input.encode() if isinstance(input, str) else input
        guards = [without] if isinstance(without, str) else list(without)
        self._machine = _native.Machine(image._image, data, memory, alu, guards)
        self.width = image.width
        """The trits of its words."""

    def run(self, max_steps: int | None = None, *, output: TextIO | None = None) -> str:
        """Runs until it halts or has taken `max_steps` more, and returns what it wrote meanwhile.

        With `output`, that is written there instead as it comes. A trap raises `Trap`. After that, or
        after Ctrl-C, the machine can go on, and `self.output` has what it wrote.
        """
        if max_steps is not None and operator.index(max_steps) < 0:
            raise ValueError(f"max_steps must not be negative, but is {max_steps}")
        first, end = self._machine.output_length(), None if max_steps is None else self.steps + max_steps
        while not self.halted and self.steps != end:
            if output is None and self._machine.output_length() > MAX_OUTPUT:
                raise OverflowError(f"the program has written over {MAX_OUTPUT} bytes; give `run` an `output`")
            try:
                trap = self._machine.run(1 << 62 if end is None else min(end - self.steps, 1 << 62))
            finally:
                if output is not None:
                    output.write(self._machine.output_from(first))
                    self._machine.drop_output_from(first)
            if trap is not None:
                raise Trap(*trap)
        return self._machine.output_from(first)

    def step(self) -> str:
        """Executes one instruction, and returns what it wrote."""
        return self.run(1)

    @property
    def output(self) -> str:
        """All that it has written, except to an `output` of `run`."""
        return self._machine.output_from(0)

    @property
    def pc(self) -> int:
        """The address of the next instruction. Setting it lets even a halted machine go on."""
        return self._machine.status()[0]

    @pc.setter
    def pc(self, address: int) -> None:
        if not self._machine.set_pc(self._in_range(address)):
            raise IndexError(f"{address} is outside memory")

    @property
    def steps(self) -> int:
        """How many instructions it has executed."""
        return self._machine.status()[1]

    @property
    def flags(self) -> str:
        """Its sticky flags, out of `xou`."""
        return self._machine.status()[2].strip("-")

    @property
    def halted(self) -> bool:
        """Whether it has executed `halt`."""
        return self._machine.status()[3]

    def address(self, label: str) -> int:
        """Where a label is."""
        return self._machine.address_of(label)

    @staticmethod
    def _in_range(address: int) -> int:
        if not 0 <= operator.index(address) < MAX_MEMORY:
            raise IndexError(f"{address} is outside memory")
        return int(address)

    def __getitem__(self, place: str | int) -> Word:
        planes = self._machine.get(place if isinstance(place, str) else self._in_range(place))
        if planes is None:
            raise IndexError(f"{place} is outside memory")
        return Word._of(planes)

    def __setitem__(self, place: str | int, value: Value) -> None:
        _ = self[place]
        if not self._machine.set(place if isinstance(place, str) else int(place), Word(value, self.width)._planes):
            raise ValueError("r0 is always zero")
