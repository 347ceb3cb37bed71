"""What the machine and the assembler raise."""


class Trap(Exception):
    """An operation or an instruction was refused, and changed nothing."""

    __module__ = "tfpu"

    def __init__(self, report: str, kind: str, address: int | None = None, guard: str | None = None) -> None:
        super().__init__(report, kind, address, guard)
        self.kind = kind
        """Its name in reports, such as `type` or `domain`."""
        self.address = address
        """Where the instruction is, if a machine met it."""
        self.guard = guard
        """The guard that fired, if it is one that can be switched off."""

    def __str__(self) -> str:
        return str(self.args[0])


class AssemblyError(ValueError):
    """A source has errors. The message gives each with its place."""

    __module__ = "tfpu"


class AssemblyWarning(UserWarning):
    """A source assembles, but perhaps not as it was meant to."""

    __module__ = "tfpu"
