"""`memory_budget` covers the copies of the input and the answers, and a writer streams."""

import itertools
import subprocess
import sys

import numpy as np
import pytest

import endpos


def peak_growth(code, folder):
    """The bytes by which some code raises the peak of a new process."""
    script = f"""
import itertools, numpy as np, endpos
def peak():
    return next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
before = peak()
{code}
print(1024 * (peak() - before))
"""
    return int(subprocess.check_output([sys.executable, "-c", script], cwd=folder))


REFUSED = """
try:
    endpos.SuffixArray({}, memory_budget=3 * 10**7)
    raise AssertionError
except MemoryError:
    pass
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    "code",
    [
        REFUSED.format("np.memmap('zeros', np.uint8, 'w+', shape=10**9)"),
        REFUSED.format("itertools.repeat(7)"),
        REFUSED.format("itertools.repeat(b'banana')"),
        """
with endpos.ShardWriter("shards", memory_budget=3 * 10**7) as writer:
    writer.add(b"%1000d" % number for number in range(80_000))
""",
    ],
    ids=["mapped", "endless symbols", "endless documents", "generator"],
)
def test_the_peak_stays_within_the_budget(code, tmp_path):
    assert peak_growth(code, tmp_path) < 3 * 10**7 + (32 << 20)


def test_many_calls_fill_whole_shards(tmp_path):
    documents = [f"document {number}" for number in range(3000)]
    with endpos.ShardWriter(tmp_path / "shards", memory_budget=10**6) as writer:
        for document in documents:
            writer.add(document)
    shards = endpos.open(tmp_path / "shards")
    assert 1 < shards.shard_count < 10
    assert [shards.document(number) for number in range(3000)] == documents


def test_a_writer_that_took_part_of_a_call_is_of_no_more_use(tmp_path):
    writer = endpos.ShardWriter(tmp_path / "shards")
    with pytest.raises(TypeError):
        writer.add(itertools.chain(itertools.repeat("a", 100_000), [1.5]))
    with pytest.raises(RuntimeError):
        writer.finish()


def test_only_a_document_that_was_taken_decides_the_type(tmp_path):
    with endpos.ShardWriter(tmp_path / "shards") as writer:
        writer.add(np.empty((0, 8), np.uint16))
        with pytest.raises(TypeError):
            writer.add(["a", 5])
        writer.add(np.array([[70_000]], np.uint32))
    assert endpos.open(tmp_path / "shards").count([70_000]) == 1


UNDER_A_LIMIT = """
import resource
size = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmSize" in line)
limit = 1024 * size + 4 * 10**8
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
assert endpos.Text(bytes(8 * 10**7)).symbol_count == 8 * 10**7
assert endpos.ShardWriter("shards", memory_budget=10**12)._budget < limit
try:
    endpos.Text(np.broadcast_to(np.uint8(0), 10**10))
    raise AssertionError
except MemoryError:
    pass
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_limit_on_the_process_refuses_only_what_does_not_fit(tmp_path):
    assert peak_growth(UNDER_A_LIMIT, tmp_path) < 4 * 10**8


def test_an_answer_counts_against_the_budget():
    array = endpos.SuffixArray(np.zeros(200_000, np.uint8))
    with pytest.raises(MemoryError):
        endpos.mems(array, np.zeros(30, np.uint8), memory_budget=4 * 10**6)
