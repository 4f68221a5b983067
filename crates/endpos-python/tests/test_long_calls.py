"""Progress, Ctrl-C, threads and processes. Nothing here is judged by a clock."""

import itertools
import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import endpos

TOKENS = np.random.default_rng(1).integers(0, 50, 70_000, np.uint16)


@pytest.fixture(scope="module")
def array():
    return endpos.SuffixArray(TOKENS)


def extend_a_document(progress):
    automaton = endpos.DynamicAutomaton()
    automaton.extend(automaton.open_document(), TOKENS[:9000], progress=progress)


CALLS = {
    "build": lambda array, **how: endpos.Cdawg(TOKENS, **how),
    "short build": lambda array, **how: endpos.Cdawg("banana", **how),
    "convert": lambda array, **how: endpos.SuffixTree(array, **how),
    "verify": lambda array, **how: array.verify(**how),
    "count": lambda array, **how: array.count_many(TOKENS[:, None], **how),
    "lengths": lambda array, **how: endpos.match_lengths(array, TOKENS, **how),
    "novelty": lambda array, **how: endpos.novelty(array, TOKENS, **how),
    "mems": lambda array, **how: endpos.mems(array, TOKENS[:999], **how),
    "repeats": lambda array, **how: endpos.maximal_repeats(array, **how),
    "read": lambda array, **how: endpos.Reader().read(__file__, **how),
    "extend": lambda array, **how: extend_a_document(**how),
    "window": lambda array, **how: endpos.SlidingTree(9).extend(TOKENS, **how),
    "words": lambda array, **how: endpos.Dictionary([[1]]).matches(TOKENS, **how),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_progress_arrives_on_the_calling_thread_and_can_raise(call, array):
    reports = []
    call(array, progress=lambda report: reports.append((report, threading.current_thread())))
    assert all(0 <= report.done <= report.total and report.phase for report, _ in reports)
    assert {thread for _, thread in reports} == {threading.current_thread()}
    assert reports[-1][0].done == reports[-1][0].total
    with pytest.raises(ZeroDivisionError):
        call(array, progress=lambda report: 1 / 0)


def test_ctrl_c_ends_a_call_that_is_stuck_and_other_threads_run_meanwhile(tmp_path):
    """Reading a pipe cannot finish while the writer, which needs the GIL, holds it open."""
    path, interrupted = tmp_path / "pipe", threading.Event()
    os.mkfifo(path)

    def write_and_interrupt():
        with path.open("wb"):
            os.kill(os.getpid(), signal.SIGINT)
            return interrupted.wait(120)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with ThreadPoolExecutor() as pool:
        came_first = pool.submit(write_and_interrupt)
        with pytest.raises(KeyboardInterrupt):
            endpos.Reader().read(path)
        interrupted.set()
    signal.signal(signal.SIGINT, previous)
    assert came_first.result()


def test_an_interrupted_change_stops_early_and_leaves_a_prefix():
    automaton, symbols = endpos.DynamicAutomaton(), np.tile(TOKENS, 50)
    document = automaton.open_document()
    with pytest.raises(ZeroDivisionError):
        automaton.extend(document, symbols, progress=lambda report: 1 / 0)
    kept = automaton.document(document)
    assert 0 < len(kept) < len(symbols)
    assert np.array_equal(kept, symbols[: len(kept)])


def test_an_endless_batch_can_be_stopped(array):
    with pytest.raises(ZeroDivisionError):
        array.count_many(itertools.repeat([1]), progress=lambda report: 1 / 0)


def test_an_interrupted_build_of_shards_can_be_run_again_at_once(tmp_path):
    folder, tokens = tmp_path / "shards", np.tile(TOKENS, 4)
    interrupted = endpos.ShardWriter(folder, progress=lambda report: 1 / 0)
    interrupted.add(tokens)
    with pytest.raises(ZeroDivisionError):
        interrupted.finish()
    with endpos.ShardWriter(folder) as writer:
        writer.add(tokens)
    assert endpos.open(folder).count(TOKENS) == 4


def test_threads_share_an_index_and_a_changing_one(array):
    automaton, counts = endpos.DynamicAutomaton(), np.bincount(TOKENS)

    def work(token):
        document = automaton.open_document()
        for _ in range(5):
            automaton.extend(document, [token] * 300)
            automaton.push(document, token)
        return array.count_many([[token]] * 3000)[-1], automaton.count([token, token])

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [(counts[token], 1504) for token in range(8)]


def total_count(index):
    return index.count_many(TOKENS[:5000, None]).sum()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own(array):
    in_parent = total_count(array)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(total_count, [array]).get(120) == in_parent
