"""A panic or a lack of threads is put down to its true cause."""

import os
import random
import re
import subprocess
import sys

import pytest

import endpos

TEXT = bytes(random.Random(1).choices(b"ab", k=3000))


def panic_of(index):
    try:
        endpos.matching_statistics(index, TEXT)
    except RuntimeError as error:
        return str(error)


def test_a_panic_is_our_bug_unless_the_checksums_were_skipped(tmp_path):
    bad, saved = tmp_path / "bad", tmp_path / "saved"
    endpos.SuffixAutomaton(TEXT).save(bad)
    whole = bad.read_bytes()
    for start in range(len(whole) // 4, len(whole) - 2000, 2000):
        bad.write_bytes(whole[:start] + b"\x7f" * 2000 + whole[start + 2000 :])
        index = endpos.open(bad, mmap=False, verification="header")
        if panic_of(index):
            break
    # Saving gives the damage checksums of its own, and so makes a panic that no check explains.
    index.save(saved)
    unchecked, checked = panic_of(index), panic_of(endpos.open(saved))
    copied = panic_of(endpos.Shards([index]))
    assert unchecked.startswith(f"{bad}: was opened without its checksums")
    assert checked.startswith("this is a bug in endpos")
    assert "verification='header'" in copied
    for message in [unchecked, checked, copied]:
        assert re.search(r"panic at \S+\.rs:\d+: \w", message)


SHORT_OF_THREADS = """
import endpos
index = endpos.SuffixArray("banana")
print(index.count("an"))
for call in [lambda: index.count_many(["an"] * 9999), lambda: endpos.SuffixArray("ab" * 99999)]:
    try:
        call()
    except RuntimeError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may ignore the stack's size")
def test_threads_that_cannot_start_are_named_with_a_remedy():
    # No system has room for a stack of this size.
    limits = {"RUST_MIN_STACK": str(10**18), "RAYON_NUM_THREADS": "4"}
    command = [sys.executable, "-c", SHORT_OF_THREADS]
    done = subprocess.run(command, env=os.environ | limits, capture_output=True, text=True)
    count, *errors = done.stdout.splitlines()
    assert (count, len(errors), done.stderr) == ("2", 2, "")
    for error in errors:
        assert re.match("cannot start a thread: .*ulimit -v.*RAYON_NUM_THREADS", error)
