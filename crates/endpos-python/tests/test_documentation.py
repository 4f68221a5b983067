"""The examples in the docstrings, in the READMEs, in the manual and in `examples`."""

import doctest
import importlib
import inspect
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import endpos

PACKAGE = Path(__file__).parents[1]
ROOT = PACKAGE.parents[1]


@pytest.mark.parametrize(
    "name", ["", *(f".{m.name}" for m in pkgutil.iter_modules(endpos.__path__) if not m.ispkg)]
)
def test_docstrings(name, tmp_path, monkeypatch):
    """The examples see only the package, as a user would. Those of a cluster are in its tests."""
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(f"endpos{name}")
    assert doctest.testmod(module, globs={"endpos": endpos}).failed == 0


def test_everything_public_is_documented_with_an_example():
    public = [endpos.open, *(getattr(endpos, name) for name in endpos.__all__)]
    assert [item for item in public if callable(item) and ">>>" not in item.__doc__] == []
    classes = [item for item in public if isinstance(item, type)]
    members = [pair for item in classes for pair in inspect.getmembers(item, inspect.isfunction)]
    ours = [(name, method) for name, method in members if method.__module__.startswith("endpos")]
    assert [name for name, method in ours if name[0] != "_" and not method.__doc__] == []


def test_public_names_say_length():
    public = [getattr(endpos, name) for name in endpos.__all__]
    members = [
        pair for item in public if isinstance(item, type) for pair in inspect.getmembers(item)
    ]
    functions = filter(inspect.isfunction, [*public, *(member for _, member in members)])
    names = [*endpos.__all__, *(name for name, _ in members if name[0] != "_")]
    names += [name for function in functions for name in inspect.signature(function).parameters]
    assert "min_length" in names
    assert [name for name in names if {"len", "lens"} & {*name.split("_")}] == []


def test_nothing_else_is_public():
    names = {name for name in vars(endpos) if not name.startswith("_")}
    assert names - {"distributed", "drafting"} == {"open", *endpos.__all__}


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/python.md",
        "docs/drafting.md",
        "docs/genomes.md",
        "docs/language-models.md",
        "crates/endpos-python/README.md",
    ],
)
def test_pages(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert blocks
    exec("\n".join(blocks), {})


def test_the_manual_names_everything_public():
    manual = (ROOT / "docs/python.md").read_text()
    assert [name for name in endpos.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []


def test_the_novelty_curve(tmp_path):
    words = ["the", "stone", "wall", "a", "north", "gate"]
    vocabulary = {word: 70_000 + number for number, word in enumerate(words)}
    model = {"type": "WordLevel", "vocab": vocabulary, "unk_token": "the"}
    settings = {"version": "1.0", "model": model, "pre_tokenizer": {"type": "WhitespaceSplit"}}
    settings["truncation"] = {"max_length": 2, "stride": 0, "strategy": "LongestFirst"}
    (tmp_path / "words.json").write_text(json.dumps(settings))
    (tmp_path / "corpus.jsonl").write_text('{"text": "the stone wall"}\n{"text": "a north wall"}\n')
    (tmp_path / "query.txt").write_text("the stone wall a gate")
    command = [sys.executable, PACKAGE / "examples/novelty_curve.py", "corpus.jsonl"]
    command += ["--query", "query.txt", "--tokenizer", "words.json"]
    output = subprocess.run(
        command, cwd=tmp_path, check=True, capture_output=True, text=True
    ).stdout
    assert re.findall(r"[\d.]+(?=%)", output) == ["20.0", "50.0", "66.7", "100.0", "100.0"]
    assert "3 tokens: 'the stone wall'" in output
