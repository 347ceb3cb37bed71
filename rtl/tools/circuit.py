"""The circuit's sources and parameters, and the running of the programs that read them."""

import argparse
import hashlib
import os
import shutil
import subprocess
import tempfile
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


def run(*command: str | Path, folder: Path | None = None) -> str:
    """What a program prints on both streams. It must succeed."""
    if shutil.which(command[0]) is None:
        raise Failure(f"`{command[0]}` is not installed; rtl/test and rtl/cost install what they need")
    ran = subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    if ran.returncode != 0:
        raise Failure(f"`{Path(command[0]).name}` failed:\n{ran.stdout[-4000:]}")
    return ran.stdout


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
