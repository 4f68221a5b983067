"""A list of documents."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, cast

from . import _endpos
from ._columns import names_of
from ._sequences import Sequences
from ._strings import refuse_array_of_letters, string_of, warn_of_letters
from ._tokenizer import Tokenizer, loaded, token_type
from ._types import Documents, Numbers, Piece, Symbols, SymbolType
from ._values import bound, describe, document_number, natural
from ._warnings import warn_of_open_file, warn_of_path


class HasDocuments:
    """What a text, an index and shards tell about their documents."""

    __slots__ = ("__weakref__", "_found_tokenizer", "_native")
    _native: _endpos.Text | _endpos.Indexes
    _found_tokenizer: _endpos.Tokenizer | None

    @property
    def _tokenizer(self) -> _endpos.Tokenizer | None:
        if not hasattr(self, "_found_tokenizer"):
            self._found_tokenizer = self._native.tokenizer()
        return self._found_tokenizer

    @property
    def has_tokenizer(self) -> bool:
        """Whether the symbols are the ids of a tokenizer that is kept with them."""
        return self._tokenizer is not None

    def _is_of(self, symbol_type: SymbolType | None, tokenizer: _endpos.Tokenizer | None) -> bool:
        """Whether the documents have each of these that is given."""
        return symbol_type in (None, self.symbol_type) and tokenizer in (None, self._tokenizer)

    def encode(self, text: str) -> Piece:
        """An array of the ids that a text is searched as. Without a tokenizer, `ValueError`."""
        return Text([text], tokenizer=self).document(0, ids=True)

    def decode(self, ids: Symbols) -> str:
        """The text that some ids stand for. Without a tokenizer, `ValueError`."""
        if self._tokenizer is None:
            raise ValueError(f"this {type(self).__name__} has no tokenizer")
        return self._tokenizer.spell(ids, False).decode(errors="replace")

    @property
    def symbol_type(self) -> SymbolType:
        """What a symbol is: `u8`, `u16`, `u32` or `char`."""
        return cast(SymbolType, self._native.symbol_type)

    @property
    def symbol_count(self) -> int:
        """The number of symbols in all documents together."""
        return self._native.symbol_count

    @property
    def document_count(self) -> int:
        """The number of documents."""
        return self._native.document_count

    def document(
        self, document: int, start: int = 0, end: int | None = None, *, ids: bool = False
    ) -> Piece:
        """A copy of a document or of a range of it: a `str`, `bytes` or an array of tokens.

        With a tokenizer, the range counts tokens, and the copy is their text unless `ids` is set.
        What the tokenizer has normalised away, such as case, does not come back.

        O(the copy). A negative number counts from the last document, and one that does not exist
        raises `IndexError`. A range stops at the document's end.

        >>> endpos.Cdawg(["pear", "banana"]).document(-1, 1, 4)
        'ana'
        """
        number = document_number(document, self.document_count)
        piece = self._native.document(number, natural("start", start), bound("end", end))
        if ids or self._tokenizer is None:
            return piece
        return self._tokenizer.spell(piece, start > 0).decode(errors="replace")

    def name(self, document: int) -> str | None:
        """A document's name, or `None`. It is numbered as for `document`."""
        return self._native.name(document_number(document, self.document_count))


class Text(HasDocuments):
    """Documents, each with an optional name. No match crosses from one into the next.

    `documents` is one document or any iterable of them; an array of two dimensions has one in each
    row. They are copied. `symbol_type` follows from them unless it is given: `char` for `str`, `u8`
    for `bytes` and `uint8`, `u16` for other arrays of up to 16 bits, and `u32` for the rest. `len`,
    indexing and iteration give the documents.

    No id is reserved, so padding in rows is indexed like any token. With a mask that is 1 for real
    tokens, pass `[np.extract(keep, row) for row, keep in zip(ids, mask)]`.

    A column of pyarrow, pandas or `datasets` has a document in each row: a string or a list of ids.
    A null raises `ValueError`, and a whole table `TypeError`. `names` may be a column too.

    An object that stands for a string, such as a `UserString` or Biopython's `Seq` and `SeqRecord`,
    is taken as that string.

    With a `tokenizer`, text becomes its tokens, on all threads, and ids are taken to be its own. It
    is the path of a `tokenizer.json` or of its folder, a `tokenizers.Tokenizer`, a fast tokenizer
    of `transformers`, or a text or an index that has one. No special tokens are added, and nothing
    is truncated or padded. The text keeps it, and so does a saved index: patterns and queries may
    then be text or ids, and offsets and lengths count tokens.

    A list of words is a document of characters for each word. To count in words, map them to
    integer ids. A `str` is the text itself, and `Reader` reads files: a lone `str` that names a
    file, or an open file of a format such as JSON Lines, gives an `InputWarning`.

    Documents of mixed kinds raise `TypeError`. An id that the symbol type lacks raises
    `ValueError`, and so does a wrong number of `names`.

    >>> text = endpos.Text(["banana", "pear"], names=["b", "p"])
    >>> len(text), text.symbol_count, text[1], text.name(1), text.symbol_type
    (2, 10, 'pear', 'p', 'char')
    """

    __slots__ = ()
    _native: _endpos.Text

    def __init__(
        self,
        documents: Documents,
        *,
        names: Iterable[str | None] | None = None,
        symbol_type: SymbolType | None = None,
        tokenizer: Tokenizer = None,
    ) -> None:
        self._read(documents, names, symbol_type, None, loaded(tokenizer))

    def _read(
        self,
        documents: Documents,
        names: Iterable[str | None] | None,
        symbol_type: SymbolType | None,
        budget: int | None,
        tokenizer: _endpos.Tokenizer | None,
    ) -> None:
        if isinstance(string_of(names), str):
            raise TypeError("names must be a list with a name for each document, not a str")
        listed, is_inferred = None if names is None else names_of(names), symbol_type is None
        given, metadata = sequences(documents), ""
        if isinstance(documents, Text):
            listed = documents._native.names() if listed is None else listed
            tokenizer = tokenizer or documents._tokenizer
            if tokenizer == documents._tokenizer:
                symbol_type = symbol_type or documents.symbol_type
                metadata = documents._native.metadata
        if tokenizer is not None:
            symbol_type = token_type(tokenizer, symbol_type)
            metadata = metadata or tokenizer.metadata()
        symbol_type = symbol_type or given.symbol_type()
        self._native = _endpos.Text(
            given.source, symbol_type, is_inferred, listed, metadata, budget, tokenizer
        )

    @classmethod
    def _wrap(cls, native: _endpos.Text) -> "Text":
        text = cls.__new__(cls)
        text._native = native
        return text

    def reversed(self) -> "Text":
        """A copy with each document written backwards. Documents keep their order and names.

        O(n).

        >>> list(endpos.Text(["ab", "cd"]).reversed())
        ['ba', 'dc']
        """
        return Text._wrap(self._native.reversed())

    def __len__(self) -> int:
        return self.document_count

    def __getitem__(self, document: int) -> Piece:
        return self.document(document)

    def __iter__(self) -> Iterator[Piece]:
        return map(self.document, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return self._native.equals(other._native) if isinstance(other, Text) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.symbol_type, self.symbol_count, len(self)))

    def __sizeof__(self) -> int:
        return (self.symbol_count + len(self)) * {"u8": 1, "u16": 2}.get(self.symbol_type, 4)

    def __reduce__(self) -> tuple[Any, ...]:
        text = self._native
        return from_flat, (
            text.flat(),
            text.lengths(),
            self.symbol_type,
            text.names(),
            text.metadata,
        )

    def __repr__(self) -> str:
        return describe(
            self, symbol_type=self.symbol_type, symbols=self.symbol_count, documents=len(self)
        )


def from_flat(
    symbols: Piece,
    lengths: Numbers,
    symbol_type: str,
    names: list[str | None] | None = None,
    metadata: str = "",
) -> Text:
    """The text whose documents have these lengths and, end to end, these symbols."""
    return Text._wrap(_endpos.Text.from_flat(symbols, lengths, symbol_type, names, metadata))


def as_text(
    documents: Documents,
    symbol_type: SymbolType | None = None,
    budget: int | None = None,
    tokenizer: _endpos.Tokenizer | None = None,
) -> Text:
    """A text of the documents, without a copy if they are one already."""
    if isinstance(documents, Text) and documents._is_of(symbol_type, tokenizer):
        return documents
    text = Text.__new__(Text)
    text._read(documents, None, symbol_type, budget, tokenizer)
    return text


def sequences(value: object) -> Sequences:
    """The documents of a text, or the queries of an analysis."""
    warn_of_path(value)
    refuse_array_of_letters(value)
    given = one_or_many(value)
    if given.is_single or given.is_column:
        return given
    return replace(given, source=warn_of_letters(value, given.source))


def one_or_many(value: object) -> Sequences:
    if isinstance(value, Text):
        return Sequences(value._native, len(value), ())
    if isinstance(value, HasDocuments):
        # Iterating an array gives positions, which would pass for documents of two tokens.
        raise TypeError(f"expected documents, not a {type(value).__name__}; an index has a .text")
    warn_of_open_file(value)
    return Sequences.of(value)


def several(what: str, value: object) -> Sequences:
    """Many sequences. One alone would be taken for a list of its symbols, so it is refused."""
    given = one_or_many(value)
    if given.is_single:
        raise TypeError(f"expected a list of {what}, but this is a single one")
    return given
