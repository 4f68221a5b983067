"""The base of the types that change."""

from typing import cast

from . import _endpos
from ._types import SymbolType
from ._values import totals


class Changing:
    """What the types that change share. Each has a lock, so threads can share it."""

    __slots__ = ("__weakref__", "_native")
    _native: _endpos.DynamicAutomaton | _endpos.Dictionary | _endpos.SlidingTree

    @property
    def symbol_type(self) -> SymbolType | None:
        """What a symbol is. Unless it was given, the first symbols decide."""
        return cast(SymbolType | None, self._native.symbol_type)

    @property
    def symbol_count(self) -> int:
        """The number of symbols that it holds. O(1)."""
        return self._native.symbol_count()

    def memory_usage(self) -> dict[str, int]:
        """The bytes in use, by component."""
        return totals(self._native.memory_usage())
