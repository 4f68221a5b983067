"""Warns of input that is valid, but probably not what was meant."""

import io
import os
import reprlib
import sys
import warnings
from collections.abc import Iterable

from . import _endpos
from ._types import InputWarning

_LONGEST_PATH = 1024

# The extensions from which a `Reader` takes a format, and those of compression.
_PARSED = (
    *("fa", "fasta", "fas", "fna", "faa", "ffn", "frn", "fsa", "mfa", "fq", "fastq"),
    *("jsonl", "ndjson", "jsonlines", "u16", "u32", "npy", "parquet", "arrow", "feather"),
)
_PACKED = ("gz", "gzip", "bgz", "bgzf", "zst", "zstd", "xz", "bz2", "bzip2")


def warn(notes: Iterable[str]) -> None:
    """Gives warnings that point to the first caller outside this package."""
    level, package = 1, os.path.dirname(__file__) + os.sep
    for note in notes:
        while sys._getframe(level - 1).f_code.co_filename.startswith(package):
            level += 1
        warnings.warn(note, InputWarning, stacklevel=level)


def warn_of_emptying(folder: str) -> None:
    """Warns if a build without documents is about to replace an index."""
    try:
        _, shards = _endpos.list_shards(folder)
    except (OSError, ValueError):
        return
    if any(symbols for _, _, symbols, _ in shards):
        warn([f"{folder}: its index is replaced by an empty one; was an iterator used up before?"])


def warn_of_pattern(pattern: str, note: str) -> None:
    """The native module calls this for text whose tokens may not find what it means."""
    warn([f"{reprlib.repr(pattern)} {note}"])


def warn_of_path(value: object) -> None:
    """Warns if a whole text or query is a `str` that names a file."""
    if isinstance(value, str) and _names_input(value):
        note = (
            f"{value!r} is taken as the text itself, though it is a path that exists; "
            "Reader().read(path) reads files and endpos.open(path) opens an index. "
            "If the string is meant, put it in a list"
        )
        warn([note])


def _names_input(value: str) -> bool:
    # On Windows, a look at a name that starts with two slashes would call another machine.
    if len(value) > _LONGEST_PATH or "\n" in value or value[:2].replace("\\", "/") == "//":
        return False
    path = os.path.expanduser(value) if value.startswith("~/") else value
    # A plain word or a dot is too often both a text and a folder.
    is_spelt_as_path = bool(os.path.dirname(value)) and any(map(str.isalnum, value))
    return os.path.isfile(path) or (is_spelt_as_path and os.path.isdir(path))


def warn_of_open_file(value: object) -> None:
    """Warns if the lines of an open file are not the documents that a `Reader` would find in it."""
    name = getattr(value, "name", None) if hasattr(value, "readline") else None
    if not isinstance(name, str | bytes | os.PathLike):
        return
    path = os.fsdecode(name)
    extensions = os.path.basename(path).lower().split(".")[1:]
    is_stored = isinstance(getattr(value, "buffer", value), io.BufferedReader | io.FileIO)
    while not is_stored and extensions and extensions[-1] in _PACKED:
        extensions.pop()
    if extensions and extensions[-1] in _PARSED + _PACKED:
        note = (
            f"{path}: an open file gives its lines as they are, without parsing them; "
            'Reader().read(path) parses it, and Reader(unit="char") gives str. '
            "If the lines are meant, pass list(file)"
        )
        warn([note])
