"""A forked process neither waits for its parent's threads nor keeps its parent's folder locked."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import endpos

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

FORK = multiprocessing.get_context("fork")
TOKENS = np.random.default_rng(1).integers(0, 50, 400_000, np.uint32)
PATIENCE = 120
"""The seconds after which a child counts as hung."""


def in_a_child(call):
    """What a call returns or raises in a process that is forked now."""
    receiver, sender = FORK.Pipe(duplex=False)

    def answer():
        try:
            sender.send(call())
        except Exception as error:
            sender.send(error)

    child = FORK.Process(target=answer)
    child.start()
    try:
        assert receiver.poll(PATIENCE)
        return receiver.recv()
    finally:
        child.kill()
        child.join()


def during(long_call, call):
    """What `call` gives in a child that is forked at the first report of `long_call`."""

    def fork_and_stop(_):
        raise StopIteration(in_a_child(call))

    with pytest.raises(StopIteration) as stopped:
        long_call(fork_and_stop)
    return stopped.value.value


def is_refusal(result):
    return isinstance(result, RuntimeError) and "forked during a call" in str(result)


# Nothing holds a call at its first report. So each test also accepts the answer after the call.


def test_a_fork_while_an_automaton_is_extended():
    automaton = endpos.DynamicAutomaton()
    document = automaton.open_document()
    result = during(
        lambda progress: automaton.extend(document, TOKENS, progress=progress),
        lambda: automaton.count([]),
    )
    assert is_refusal(result) or result == len(TOKENS) + 1
    assert in_a_child(lambda: automaton.push(document, 7) or len(automaton)) == len(automaton) + 1


def test_a_fork_while_a_window_is_extended():
    window = endpos.SlidingTree(None)
    result = during(lambda progress: window.extend(TOKENS, progress=progress), window.__len__)
    assert is_refusal(result) or result == len(TOKENS)


def test_a_fork_while_a_dictionary_is_read():
    words = endpos.Dictionary([[1], [1, 2]])

    def match(progress):
        words.matches(np.tile(TOKENS, 5), progress=progress)

    assert during(match, lambda: words.count_matches([1, 2])) == 2
    result = during(match, lambda: words.insert([3]))
    assert is_refusal(result) or result is True


def test_a_child_that_returns_into_its_parents_call():
    automaton, children = endpos.DynamicAutomaton(), []

    def fork(_):
        if children:
            raise StopIteration
        children.append(os.fork())
        if children == [0]:
            signal.alarm(PATIENCE)

    def extend():
        try:
            automaton.extend(automaton.open_document(), TOKENS, progress=fork)
        except (RuntimeError, StopIteration) as error:
            if children == [0]:
                os._exit(0 if is_refusal(error) else 1)
        if children == [0]:
            os._exit(0 if len(automaton) == len(TOKENS) else 1)
        return os.waitpid(children[0], 0)[1]

    assert in_a_child(extend) == 0


@pytest.mark.parametrize("kind", [endpos.SuffixArray, endpos.SuffixTree])
def test_a_fork_while_an_index_fills_a_table_on_first_use(kind):
    index = kind(np.tile(TOKENS, 2))

    def ask():
        # The step that has to shorten the match fills the table, without the GIL.
        cursor = index.cursor()
        cursor.extend(TOKENS[:200])
        return [cursor.push(token) for token in TOKENS[900:930]]

    thread = threading.Thread(target=ask)
    thread.start()
    answers = [in_a_child(ask) for _ in range(3)]
    thread.join()
    assert answers == [ask()] * 3


def test_a_grandchild_has_threads_of_its_own():
    index = endpos.SuffixArray(TOKENS[:9000])

    def total():
        return index.count_many(TOKENS[:9000, None]).sum()

    assert in_a_child(lambda: [total(), in_a_child(total)]) == [total()] * 2


@pytest.mark.parametrize("ends_well", [True, False])
def test_a_pool_that_lives_on_does_not_hold_the_folder(tmp_path, ends_well):
    with endpos.ShardWriter(tmp_path) as writer:
        writer.add("banana")
    with endpos.ShardWriter(tmp_path, append=True) as writer:
        writer.add("mango")
        pool = FORK.Pool(1)
        if not ends_well:
            writer.close()
    with pool, endpos.ShardWriter(tmp_path, append=True) as writer:
        writer.add("tan")
    assert endpos.open(tmp_path).count("an") == 3 + ends_well


def test_a_child_leaves_its_parents_folder_alone(tmp_path):
    folder = tmp_path / "shards"
    with endpos.ShardWriter(folder, symbol_type="char") as writer:
        assert in_a_child(writer.close) is None
        for call in [lambda: writer.add("lost"), writer.finish]:
            assert "forked from" in str(in_a_child(call))
        with pytest.raises(OSError, match="another build"):
            endpos.ShardWriter(folder, symbol_type="char")
        writer.add("banana")
    assert endpos.open(folder).count("an") == 2


KILLED = """
import os, signal, sys, endpos
writer = endpos.ShardWriter(sys.argv[1], symbol_type="char")
if os.fork():
    os.kill(os.getpid(), signal.SIGKILL)
print("the child lives", flush=True)
sys.stdin.read()
"""


def test_a_child_that_outlives_a_killed_parent_does_not_hold_the_folder(tmp_path):
    command, pipe = [sys.executable, "-c", KILLED, tmp_path], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe) as parent:
        assert (parent.stdout.readline(), parent.wait()) == (b"the child lives\n", -signal.SIGKILL)
        with endpos.ShardWriter(tmp_path) as writer:
            writer.add("banana")
    assert endpos.open(tmp_path).count("an") == 2
