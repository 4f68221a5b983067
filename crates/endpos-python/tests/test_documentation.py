"""The examples in the docstrings, in the READMEs, in the manual and in `examples`."""

import doctest
import importlib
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


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(endpos.__path__, "endpos.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["endpos", *names]]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "crates/endpos-python/README.md"])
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
