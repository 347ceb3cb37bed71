"""The circuit's sources and parameters, and the running of the programs that read them."""

import argparse
import contextlib
import hashlib
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

RTL = Path(__file__).resolve().parent.parent
ROOT = RTL.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
CACHE = TARGET / "rtl"

WIDTHS = (8, 16, 32, 64)
MODES = ("truncate", "nearest")
CORES = ("binary", "digits")
RECODERS = ("prefix", "serial")

# In the order of their bits in the parameter UNITS, each with its operations.
UNITS = {
    "add": ("add", "sub"),
    "mul": ("mul",),
    "fma": ("fma",),
    "divsqrt": ("div", "sqrt"),
    "compare": ("eq", "ne", "lt", "le", "gt", "ge", "typeof"),
    "itof": ("itof",),
    "ftoi": ("ftoi",),
}


class Failure(Exception):
    """Something that the user must be told, without a traceback."""


class ProgramFailed(Failure):
    """A program ended with a failing status. The message has only the end of what it printed."""

    def __init__(self, program: str | Path, report: str) -> None:
        super().__init__(f"`{Path(program).name}` failed:\n{report[-4000:]}")
        self.report = report


class TimedOut(Failure):
    """A program was still running at its deadline."""


def expect(condition: object, message: str) -> None:
    if not condition:
        raise Failure(message)


@dataclass(frozen=True)
class Circuit:
    """The FPU with one choice of its parameters."""

    width: int
    core: str = CORES[0]
    recoder: str = RECODERS[0]
    units: tuple[str, ...] = tuple(UNITS)
    folder: Path = RTL

    def sources(self) -> list[Path]:
        return sorted(self.folder.glob("*.v"))

    def parameters(self) -> dict[str, int]:
        return {
            "N": self.width,
            "UNITS": sum(1 << bit for bit, unit in enumerate(UNITS) if unit in self.units),
            "BINARY": int(self.core == "binary"),
            "SERIAL": int(self.recoder == "serial"),
        }

    def operations(self) -> list[str]:
        return [operation for unit in self.units for operation in UNITS[unit]]

    def __str__(self) -> str:
        units = "all units" if len(self.units) == len(UNITS) else "+".join(self.units)
        return f"{self.width} trits, {units}, {self.core}, {self.recoder}"


def unit_list(text: str, known: Iterable[str] = UNITS) -> list[str]:
    """The names in one argument of --units, which commas or spaces part."""
    names = text.replace(",", " ").split()
    for name in names or [text]:
        if name not in known:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(known)}")
    return names


def run(*command: str | Path, folder: Path | None = None, deadline: float | None = None) -> str:
    """What a program prints on both streams. It must succeed.

    With a deadline, by `time.monotonic`, it has a process group of its own. So whatever it starts, as
    Yosys starts ABC, is ended with it. Their temporary files are then in `folder`.
    """
    if shutil.which(command[0]) is None:
        raise Failure(f"`{command[0]}` is not installed; rtl/test and rtl/cost install what they need")
    is_limited = deadline is not None
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | {"TMPDIR": "."} if is_limited else None,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        process_group=0 if is_limited else None,
    ) as process:
        try:
            report, _ = process.communicate(timeout=None if deadline is None else deadline - time.monotonic())
        except subprocess.TimeoutExpired:
            raise TimedOut(f"`{Path(command[0]).name}` was still running at the time limit") from None
        finally:
            if is_limited and process.returncode is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
    if process.returncode != 0:
        raise ProgramFailed(command[0], report)
    return report


def digest(files: Iterable[Path], *settings: object) -> str:
    """A name in the cache for what is made from these files with these settings."""
    content = [file.read_bytes() for file in files]
    return hashlib.sha256(repr((content, settings)).encode()).hexdigest()[:20]


def cached(name: str, make: Callable[[Path], None]) -> Path:
    """A file in the cache. `make` writes it in an empty folder, so nobody sees half of it."""
    path = CACHE / name
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            draft = Path(folder) / name
            make(draft)
            draft.replace(path)
    return path
