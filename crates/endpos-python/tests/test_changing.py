"""The types that change, against plain lists, with a copy by pickle now and then."""

import copy
import pickle
import random

import pytest

import brute
import endpos
from brute import numbers, spell


@pytest.fixture
def draw(symbol_type):
    rng = random.Random(1)
    return lambda most: tuple(rng.choices(brute.ALPHABETS[symbol_type][1:], k=rng.randint(1, most)))


def test_open_documents(symbol_type, draw):
    rng, automaton = random.Random(2), endpos.DynamicAutomaton(symbol_type=symbol_type)
    documents, times, opened = {}, {}, 0
    for step in range(150):
        if len(documents) < 2 or rng.random() < 0.1:
            assert automaton.open_document() == opened
            documents[opened], opened = (), opened + 1
        document, symbols = rng.choice(list(documents)), draw(3)
        if rng.random() < 0.1:
            automaton.remove_document(document)
            del documents[document]
        else:
            automaton.push(document, spell(symbol_type, symbols)[0])
            automaton.extend(document, spell(symbol_type, symbols[1:]))
            for symbol in symbols:
                documents[document] += (symbol,)
                times[document, len(documents[document])] = len(times)
        if step % 20 == 0:
            automaton = pickle.loads(pickle.dumps(automaton))

        ids, texts, pattern = list(documents), list(documents.values()), draw(3)
        spelt = spell(symbol_type, pattern)
        found = [(ids[number], offset) for number, offset in brute.occurrences(texts, pattern)]
        assert (automaton.count(spelt), spelt in automaton) == (len(found), bool(found))
        assert automaton.occurrences(spelt).tolist() == found
        found.sort(key=lambda at: times[at[0], at[1] + len(pattern)])
        assert [automaton.first_occurrence(spelt)] == (found[:1] or [None])
        assert [automaton.latest_occurrence(spelt)] == (found[-1:] or [None])
        assert brute.pairs(automaton.continuations(spelt)) == brute.continuations(texts, pattern)
        assert (automaton.document_ids(), len(automaton)) == (ids, sum(map(len, texts)))
    assert [numbers(document) for document in automaton.to_text()] == texts
    assert numbers(automaton.document(ids[0])) == texts[0]


def test_drafts():
    automaton = endpos.DynamicAutomaton()
    document = automaton.open_document()
    automaton.extend(document, "xa xb xb xc x")
    assert automaton.draft_after("zx", 2) == endpos.Draft("b ", [0.5, 1.0], 1)
    assert automaton.draft_after("zx", 1, strategy="earliest").symbols == "a"
    assert automaton.draft(document, 1, strategy="most_recent") == endpos.Draft("c", [1 / 3], 2)
    assert automaton.draft(document, 0).symbols == ""
    assert automaton.draft(document, 5, min_match_length=3).symbols == ""
    assert automaton.draft_after("zx", 9, min_probability=0.5).symbols == "b x"
    assert automaton.draft(document, 9, factor=1.5).symbols == "b x"
    with pytest.raises(ValueError, match="factor must be 0 or more"):
        automaton.draft(document, 9, factor=-1)


def test_only_accepted_symbols_decide_the_type():
    automaton = endpos.DynamicAutomaton()
    document = automaton.open_document()
    with pytest.raises(KeyError, match="document 5 is not open"):
        automaton.push(5, "a")
    with pytest.raises(ValueError, match="-1"):
        automaton.extend(document, [1, -1])
    assert (automaton.count("a"), automaton.count([1]), automaton.symbol_type) == (0, 0, None)
    automaton.extend(document, b"ab")
    assert repr(automaton) == "<DynamicAutomaton symbol_type='u8', symbols=2, documents=1>"
    with pytest.raises(ValueError, match="0 to 255"):
        automaton.push(document, 256)
    with pytest.raises(TypeError, match="takes str"):
        endpos.Dictionary(["a"]).insert([1])


def test_a_dictionary(symbol_type, draw):
    dictionary, words = endpos.Dictionary(symbol_type=symbol_type), {}
    for step in range(100):
        word, text = draw(3), draw(20)
        if step % 3 == 2:
            assert dictionary.remove(spell(symbol_type, word)) == words.pop(word, False)
        else:
            assert dictionary.insert(spell(symbol_type, word)) == (word not in words)
            words[word] = True
        if step % 20 == 0:
            dictionary = pickle.loads(pickle.dumps(dictionary))
        found = sorted((o + len(w), o) for w in words for _, o in brute.occurrences([text], w))
        rows = [(start, end, end - start) for end, start in found]
        assert dictionary.matches(spell(symbol_type, text)).tolist() == rows
        assert dictionary.count_matches(spell(symbol_type, text)) == len(found)
        assert (spell(symbol_type, word) in dictionary) == (word in words)
        assert (len(dictionary), [numbers(word) for word in dictionary]) == (len(words), [*words])
    with pytest.raises(ValueError, match="empty word"):
        dictionary.insert([])


@pytest.mark.parametrize("size", [2, 9, None])
def test_a_window(symbol_type, draw, size):
    tree, stream, start = endpos.SlidingTree(size, symbol_type=symbol_type), (), 0
    for step in range(15 if size is None else 60):
        symbols = draw(10 if size else 3)
        tree.push(spell(symbol_type, symbols)[0])
        tree.extend(spell(symbol_type, symbols[1:]))
        stream += symbols
        start = max(start, len(stream) - (size or len(stream)))
        if step % 4 == 0:
            assert numbers([tree.pop_front()]) == (stream[start],)
            tree, start = pickle.loads(pickle.dumps(tree)), start + 1

        window, pattern, ahead = stream[start:], draw(2), draw(6)
        assert (numbers(tree), len(tree), tree.window) == (window, len(window), size)
        assert (numbers(tree.to_text()[0]), tree.range) == (window, range(start, len(stream)))
        assert tree.distinct_substrings() == len(brute.substrings([window]))
        found = [start + offset for _, offset in brute.occurrences([window], pattern)]
        spelt = spell(symbol_type, pattern)
        assert tree.occurrences(spelt).tolist() == found
        assert (tree.count(spelt), spelt in tree) == (len(found), bool(found))
        for ask, source in [
            (tree.longest_match, stream),
            (tree.longest_overlapping_match, stream + ahead),
        ]:
            lengths = range(len(ahead) + 1)
            copies = {(at, n) for at in tree.range for n in lengths if source[at:][:n] == ahead[:n]}
            match = ask(spell(symbol_type, ahead))
            assert (match.length if match else 0) == max((n for _, n in copies), default=0)
            assert not match or (len(stream) - match.distance, match.length) in copies
            assert not match or match.start == len(stream) - match.distance


def test_a_copy_is_apart_from_its_original():
    tree = endpos.SlidingTree(5)
    tree.extend("abcab")
    copy.copy(tree).extend("xyz")
    assert tree.longest_repeated_suffix() == endpos.WindowMatch(0, 2, 3)
    with pytest.raises(IndexError, match="empty"):
        endpos.SlidingTree(5).pop_front()


def test_a_draft_needs_an_open_document():
    for document in [-1, 0]:
        with pytest.raises(KeyError, match=f"document {document} is not open"):
            endpos.DynamicAutomaton().draft(document, 1)


def test_a_draft_may_be_a_tree():
    automaton = endpos.DynamicAutomaton()
    automaton.extend(automaton.open_document(), "-ab-ab-c")
    draft = automaton.draft_after("-", 9, tree=True, min_probability=0.2)
    assert (draft.symbols[:4], draft.parents[:4]) == ("ab-c", [-1, 0, 1, -1])
    assert len(draft.parents) == len(draft.symbols)
    request = automaton.open_document()
    automaton.extend(request, "x-")
    assert automaton.draft(request, 9, tree=True, min_probability=0.2) == draft
    assert automaton.draft_after("-", 9).parents is None
