"""Loads a tokenizer, from whatever a user has."""

import os
from typing import Any, TypeAlias, cast

from . import _endpos
from ._types import SymbolType

Tokenizer: TypeAlias = Any
"""The path of a `tokenizer.json` or of its folder, a `tokenizers.Tokenizer`, a fast tokenizer of
`transformers`, or a text or an index that has one."""


def loaded(given: Tokenizer) -> _endpos.Tokenizer | None:
    if given is None or isinstance(given, _endpos.Tokenizer):
        return given
    if isinstance(given, str | os.PathLike):
        return _endpos.Tokenizer.from_file(given)
    if hasattr(type(given), "has_tokenizer"):
        if not given.has_tokenizer:
            raise ValueError(f"this {type(given).__name__} has no tokenizer")
        return cast(_endpos.Tokenizer, given._tokenizer)
    backend: Any = getattr(given, "backend_tokenizer", given)
    if not hasattr(backend, "to_str"):
        raise TypeError(
            "tokenizer must be the path of a tokenizer.json, a tokenizers.Tokenizer that is not "
            f"compiled, or a fast tokenizer of transformers, not {type(given).__name__}"
        )
    return _endpos.Tokenizer.from_json(backend.to_str())


def token_type(tokenizer: _endpos.Tokenizer, asked: SymbolType | None) -> SymbolType:
    """The symbol type of a text of a tokenizer's ids."""
    narrowest = cast(SymbolType, tokenizer.symbol_type())
    if asked not in (None, narrowest, "u32"):
        raise ValueError(f"the tokenizer's ids need the symbol type {narrowest}, not {asked}")
    return asked or narrowest
