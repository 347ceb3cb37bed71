import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest

import tfpu

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["docs/python.md", "python/README.md", "python/tfpu/__init__.py"])
def test_its_examples_are_right(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text().replace("```\n", "\n")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.attempted > 0 and results.failed == 0


def test_it_names_everything_and_the_package_is_typed():
    manual = (ROOT / "docs/python.md").read_text()
    assert [name for name in tfpu.__all__ if not re.search(rf"\b{name}\b", manual)] == []
    assert (Path(tfpu.__file__).parent / "py.typed").exists()
    assert f'version = "{tfpu.__version__}"' in (ROOT / "Cargo.toml").read_text()


def test_the_network_learns_and_is_drawn(tmp_path):
    options = ["--widths", "4", "12", "--seeds", "1", "--epochs", "3", "--plot", tmp_path / "x.svg"]
    table = subprocess.check_output([sys.executable, ROOT / "python/examples/digits.py", *options], text=True)
    scores = {name: float(score) for name, score in re.findall(r"\| ([\w ]+) \| .* \| ([\d.]+) ", table)}
    assert scores["12 trits"] == pytest.approx(scores["float32"], abs=2) and scores["4 trits"] < 50 < scores["float32"]
    assert "equal storage" in (tmp_path / "x.svg").read_text()
