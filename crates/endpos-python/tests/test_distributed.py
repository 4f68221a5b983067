"""Building and querying on worker processes. One index of all documents is the judge."""

import doctest
import gzip
import json
import multiprocessing
import os
import re
import signal
import textwrap
from collections import UserString
from pathlib import Path

import dask
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from distributed import Client, LocalCluster, WorkerPlugin, get_task_stream

import brute
import endpos
import endpos.distributed
from endpos.distributed import _build, _shards, build

RNG = np.random.default_rng(1)
DOCUMENTS = [RNG.integers(0, 6, RNG.integers(0, 200)).tolist() for _ in range(120)]
PATTERNS = [RNG.integers(0, 7, length % 7).tolist() for length in range(300)]
QUERIES = [DOCUMENTS[3] + DOCUMENTS[-2], [], RNG.integers(0, 7, 300).tolist(), DOCUMENTS[60]]
SHARD_SIZE = 1500


@pytest.fixture(scope="module")
def client():
    with (
        # Or the cluster drops for good a worker that is down again when an earlier loss times out.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address=None,
            memory_limit=0,
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_workers_split_tokens_at_the_separator(client, tmp_path):
    tokens = np.array([token for document in DOCUMENTS for token in [*document, 9]], "<u2")
    tokens.tofile(tmp_path / "a.u16")
    np.save(tmp_path / "b.npy", tokens)
    files, reader = [tmp_path / "a.u16", tmp_path / "b.npy"], endpos.Reader(separator=9)
    shards = build(client, files, tmp_path / "shards", shard_size=SHARD_SIZE, reader=reader)
    whole = endpos.SuffixArray(endpos.Text(DOCUMENTS * 2, symbol_type="u16"))
    patterns = [*PATTERNS, [9]]
    assert shards.count_many(patterns).tolist() == whole.count_many(patterns).tolist()


def lines(documents):
    return "".join(json.dumps({"text": document}) + "\n" for document in documents).encode()


@pytest.fixture
def inputs(tmp_path):
    """A file to cut, a compressed one that is larger than a shard, and small ones to group."""
    folder = tmp_path / "inputs"
    folder.mkdir()
    (folder / "a.jsonl").write_bytes(lines(DOCUMENTS[:80]))
    (folder / "b.jsonl.gz").write_bytes(gzip.compress(lines(DOCUMENTS[80:110])))
    for number in range(110, 120):
        (folder / f"c{number}.jsonl").write_bytes(lines(DOCUMENTS[number : number + 1]))
    return folder


def answers(index):
    return {
        "sizes": (len(index), index.document_count),
        "counts": index.count_many(PATTERNS).tolist(),
        "lengths": [some.tolist() for some in endpos.match_lengths(index, QUERIES)],
        "matches": [some.tolist() for some in endpos.matching_statistics(index, QUERIES)],
        "novelty": endpos.novelty(index, QUERIES, max_n=20).tolist(),
    }


@pytest.fixture(scope="module")
def expected():
    return answers(endpos.SuffixAutomaton(DOCUMENTS))


def files(folder):
    return {path.name: path.stat().st_ino for path in folder.glob("shard-*")}


def test_documents_scores_and_overlap(client, tmp_path, monkeypatch):
    documents = [tuple(document[:12]) for document in DOCUMENTS[:20]]
    queries = [documents[3][:8] + documents[18], (), (1, 70_000, *documents[9][2:7], 6)]
    parts = [dask.delayed(list)(documents[start : start + 4]) for start in range(0, 20, 4)]
    shards = build(client, parts, tmp_path / "shards", symbol_type="u16")
    # Merges of merges, and two rounds.
    monkeypatch.setattr(_shards, "_FAN_IN", 3)
    monkeypatch.setattr(_shards, "_ROUND_BYTES", 100)
    brute.check_corpus_questions(shards, documents, queries)
    assert endpos.overlap(shards, []).tolist() == endpos.score(shards, []) == []
    assert endpos.score(shards, [[]])[0].tolist() == []
    for call in [
        lambda: endpos.overlap(shards, queries, report=tmp_path / "page.html"),
        lambda: endpos.novelty(shards, queries, both_strands=True),
        lambda: endpos.approximate_occurrences(shards, queries),
    ]:
        with pytest.raises(TypeError, match="one machine"):
            call()


def test_workers_tokenize_and_the_client_takes_text(client, tmp_path):
    tokenizer, folder = tmp_path / "tokenizer.json", tmp_path / "shards"
    tokenizer.write_text(brute.word_tokenizer())
    documents = ["the stone wall", "a north wall", "the stone gate"]
    (tmp_path / "corpus.jsonl").write_bytes(lines(documents))
    for inputs in [tmp_path / "corpus.jsonl", [dask.delayed(list)([own]) for own in documents]]:
        shards = build(client, inputs, folder, tokenizer=tokenizer, shard_size=40)
        assert (shards.symbol_type, shards.count_many(["wall", [1, 2]]).tolist()) == ("u16", [2, 2])
        found = endpos.overlap_sources(shards, "a stone wall", min_length=2)
        assert found.tolist() == [(0, 0, 2)]
        assert endpos.open(folder).document(2) == documents[2]

    shards.close()
    tokenizer.write_text(brute.word_tokenizer(brute.WORDS[::-1]))
    for _ in range(2):
        with endpos.ShardWriter(folder, tokenizer=tokenizer) as writer:
            writer.add("wall wall wall")
    with pytest.raises(OSError, match="another tokenizer"):
        shards.count("wall")
    assert shards.count("wall") == 3


def test_workers_share_a_parquet_file_by_its_row_groups(client, tmp_path):
    path, folder = tmp_path / "corpus.parquet", tmp_path / "shards"
    pq.write_table(pa.table({"text": DOCUMENTS}), path, row_group_size=10)
    reports = []
    build(client, path, folder, shard_size=4 * SHARD_SIZE, progress=reports.append)
    shards = endpos.open(folder)
    assert reports[0].total > 1
    assert [shards.document(at).tolist() for at in range(shards.document_count)] == DOCUMENTS


def test_a_cluster_answers_as_one_index(client, inputs, tmp_path, expected, monkeypatch):
    reports, folder = [], tmp_path / "shards"
    shards = build(client, inputs, folder, shard_size=SHARD_SIZE, progress=reports.append)
    assert shards.shard_count > _shards._FAN_IN
    assert [report.done for report in reports] == list(range(1, reports[0].total + 1))
    assert answers(shards) == expected
    assert answers(endpos.open(folder, verification="full")) == expected
    assert shards.count_many([]).tolist() == []
    assert (QUERIES[3] in shards, shards.count([70_000])) == (True, 0)

    monkeypatch.setattr(_shards, "_ROUND_BYTES", 2500)
    reports.clear()
    assert shards.count_many(PATTERNS, progress=reports.append).tolist() == expected["counts"]
    assert len(reports) > 1
    assert [some.tolist() for some in endpos.match_lengths(shards, QUERIES)] == expected["lengths"]


@pytest.mark.parametrize("form", [{}, {"links": False, "sample_rate": 8}])
def test_succinct_shards(client, inputs, tmp_path, expected, form):
    folder = tmp_path / "shards"
    with build(client, inputs, folder, shard_size=6000, structure="succinct", **form) as shards:
        assert answers(shards) == expected
    forms = {
        (index.has_links, index.sample_rate) for index in map(endpos.open, folder.glob("shard-*"))
    }
    assert forms == {(form.get("links", True), form.get("sample_rate", 32))}
    with pytest.raises(ValueError, match="links is for the structure 'succinct', not 'array'"):
        build(client, inputs, folder, links=False)


def test_shards_stay_open_on_the_workers(client, inputs, tmp_path):
    def tasks_of_a_query():
        with get_task_stream(client) as stream:
            shards.count([1])
        return {task["key"][0].split("-")[1] for task in stream.data}

    shards = build(client, inputs, tmp_path / "shards", shard_size=SHARD_SIZE)
    assert tasks_of_a_query() == {"open", "queries", "count", "merge"}
    assert tasks_of_a_query() == {"queries", "count", "merge"}
    shards.close()
    assert "open" in tasks_of_a_query()


def test_a_second_run_builds_only_what_is_missing(client, inputs, tmp_path, expected):
    folder = tmp_path / "shards"
    build(client, inputs, folder, shard_size=SHARD_SIZE, structure="cdawg")
    before, manifest = files(folder), (folder / "shards.manifest").read_text()
    missing, damaged = sorted(before)[1:3]
    # The old files stay under other names, so that no new one gets their numbers.
    for name in [missing, damaged]:
        (folder / name).rename(tmp_path / name)
    (folder / damaged).write_bytes((tmp_path / damaged).read_bytes()[:-9])
    before[damaged] = files(folder)[damaged]

    shards = build(client, inputs, folder, shard_size=SHARD_SIZE, structure="cdawg")
    assert {name for name, _ in files(folder).items() - before.items()} == {missing, damaged}
    assert (folder / "shards.manifest").read_text() == manifest
    assert answers(shards) == expected


class Killer(WorkerPlugin):
    """Kills the first worker that starts its second task of some kind, and no other."""

    def __init__(self, kind, marker):
        self.prefix, self.marker, self.started = f"endpos-{kind}-", marker, 0

    def transition(self, key, start, finish, **_):
        if finish == "executing" and key[0].startswith(self.prefix):
            self.started += 1
            if self.started == 2:
                try:
                    self.marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("kind", ["build", "count", "match"])
def test_a_worker_is_killed(client, inputs, tmp_path, expected, kind):
    client.wait_for_workers(2)
    workers, marker = set(client.nthreads()), tmp_path / "killed"
    client.register_plugin(Killer(kind, marker), name="killer")
    try:
        assert answers(build(client, inputs, tmp_path / "s", shard_size=SHARD_SIZE)) == expected
    finally:
        client.wait_for_workers(2)
        client.unregister_worker_plugin("killer")
    assert marker.exists()
    assert len(workers - set(client.nthreads())) == 1


@pytest.mark.parametrize("phase", ["reading", "hashing", "sorting", "comparing"])
def test_duplicates_survive_a_killed_worker(client, inputs, tmp_path, phase):
    client.wait_for_workers(2)
    scratch, marker = tmp_path / "scratch", tmp_path / "killed"
    scratch.mkdir()
    client.register_plugin(Killer(phase, marker), name="killer")
    try:
        found = endpos.distributed.duplicates(client, inputs, 6, scratch=scratch, keep_first=True)
    finally:
        client.wait_for_workers(2)
        client.unregister_worker_plugin("killer")
    expected = endpos.duplicates(endpos.SuffixArray(DOCUMENTS), 6, keep_first=True)
    assert found.tolist() == expected.tolist() != []
    assert marker.exists()
    assert list(scratch.iterdir()) == []


def test_duplicates_are_cut_as_on_one_machine(client, inputs, tmp_path):
    found = endpos.distributed.duplicates(client, inputs, 7, output=tmp_path / "a.jsonl")
    alone = endpos.Reader().duplicates(inputs, 7, output=tmp_path / "b.jsonl")
    assert found.tolist() == alone.tolist() != []
    assert (tmp_path / "a.jsonl").read_bytes() == (tmp_path / "b.jsonl").read_bytes()
    assert len(endpos.distributed.duplicates(client, inputs, 10**9)) == 0


def test_computed_inputs(client, tmp_path, symbol_type):
    documents, queries = list(brute.cases(symbol_type))[5]
    spelt = [[brute.spell(symbol_type, document)] for document in documents]
    inputs = [client.submit(list, []), *map(dask.delayed(list), spelt)]
    with build(client, inputs, tmp_path / "shards", structure="automaton") as shards:
        found = endpos.matching_statistics(shards, brute.spell(symbol_type, queries[0]))
        assert (shards.symbol_type, shards.shard_count) == (symbol_type, len(documents))
        assert found.tolist() == brute.statistics(documents, queries[0])


def test_sequences_are_folded_on_the_workers(client, tmp_path):
    (tmp_path / "a.fa").write_text(">one\nacgt\n" * 30)
    shards = build(client, tmp_path / "a.fa", tmp_path / "shards", shard_size=100)
    assert (shards.shard_count > 1, shards.count("cg")) == (True, 30)
    with pytest.raises(TypeError, match=r"str\.encode"):
        endpos.match_lengths(shards, "é")
    with pytest.raises(TypeError, match=r"str\.encode"):
        endpos.novelty(shards, ["é"])


def test_no_documents(client, tmp_path):
    (tmp_path / "a.jsonl").touch()
    with pytest.warns(endpos.InputWarning, match=r"a\.jsonl"):
        shards = build(client, tmp_path / "a.jsonl", tmp_path / "shards")
    assert (shards.count(""), endpos.open(tmp_path / "shards").count("")) == (0, 0)


def test_a_failed_build_names_the_cause_and_keeps_the_old_shards(client, inputs, tmp_path):
    folder = tmp_path / "shards"
    build(client, [dask.delayed(list)(["old"])], folder)
    with pytest.raises(OverflowError, match="raise shard_size"):
        build(client, inputs / "b.jsonl.gz", folder, shard_size=50)
    with pytest.raises(TypeError, match="input 1 is of u8 and input 0 of char"):
        build(client, [dask.delayed("a"), dask.delayed(b"b")], folder)
    with pytest.raises(FileNotFoundError, match="missing"):
        build(client, tmp_path / "missing", folder)
    (inputs / "a.jsonl").write_bytes(lines(DOCUMENTS[:30]) + b"{broken\n")
    with pytest.raises(endpos.FormatError, match=r"a\.jsonl.*from byte \d+"):
        build(client, inputs / "a.jsonl", folder, shard_size=SHARD_SIZE)
    assert endpos.distributed.Shards(client, folder).count("old") == 1


RECORDS = ['"plum"', "oops", '"pear"']


@pytest.mark.parametrize(
    "parse",
    [
        lambda records: map(json.loads, records),
        lambda records: (json.loads(record) for record in records),
        lambda records: [map(len, map(json.loads, records))],
    ],
    ids=["map", "generator", "in a list"],
)
def test_an_iterator_that_fails_is_not_tried_again(client, tmp_path, parse):
    build(client, [dask.delayed(list)(["old"])], tmp_path)
    before = files(tmp_path)
    for _ in range(2):
        with pytest.raises(json.JSONDecodeError):
            build(client, [dask.delayed(parse)(RECORDS)], tmp_path, retries=3)
    kept = client.submit(parse, RECORDS)
    with pytest.raises(json.JSONDecodeError):
        build(client, [kept], tmp_path)
    with pytest.raises(ValueError, match="already read"):
        build(client, [kept], tmp_path)
    assert (files(tmp_path), endpos.open(tmp_path).count("old")) == (before, 1)


def test_a_shard_that_fails_is_tried_again_with_all_its_documents(client, tmp_path):
    def fail_once():
        def fail(*_):
            endpos._endpos.build_shard = build_shard
            raise OSError("a storage fault")

        build_shard, endpos._endpos.build_shard = endpos._endpos.build_shard, fail
        return iter(["plum", "pear"])

    worker = min(client.nthreads())
    with dask.annotate(workers=[worker]):
        shards = build(client, [client.submit(fail_once)], tmp_path)
    assert shards.count("p") == 2


def test_no_documents_in_place_of_an_index_are_told(client, tmp_path):
    build(client, [dask.delayed(UserString)("GATTACA")], tmp_path)
    with pytest.warns(endpos.InputWarning, match="replaced by an empty one"):
        assert build(client, [dask.delayed(iter)([])], tmp_path).document_count == 0


def test_shards_that_were_replaced_before_they_are_opened(client, tmp_path):
    shards = build(client, [dask.delayed("banana")], tmp_path)
    build(client, [dask.delayed("tan"), dask.delayed("mango")], tmp_path)
    found = endpos.matching_statistics(shards, "go")
    assert (found.tolist()[-1], shards.document_count) == ((2, 1, 1, 3), 2)

    build(client, [dask.delayed("pear")], tmp_path)
    assert shards.count("an") == 2
    shards.close()
    assert shards.count_many(iter(["an", "ear"])).tolist() == [0, 1]

    shards.close()
    next(tmp_path.glob("shard-*")).unlink()
    with pytest.raises(FileNotFoundError):
        shards.count("an")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_does_not_wait_for_the_client(client, tmp_path):
    def ask():
        with pytest.raises(RuntimeError, match="forked process"):
            shards.count("an")

    shards = build(client, [dask.delayed("banana")], tmp_path)
    child = multiprocessing.get_context("fork").Process(target=ask, daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_a_damaged_shard_is_named(client, tmp_path):
    build(client, [dask.delayed(b"banana")], tmp_path / "shards")
    (path,) = (tmp_path / "shards").glob("shard-*")
    path.write_bytes(path.read_bytes().replace(b"banana", b"bandit"))
    with pytest.raises(endpos.FormatError, match=path.name):
        endpos.distributed.Shards(client, tmp_path / "shards").count(b"ban")


def test_the_examples_in_the_manual(client, tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs/distributed.md").read_text()
    local, tokenizing, slurm = re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)
    monkeypatch.chdir(tmp_path)
    # This module's cluster stands in for the one that the first example starts.
    setup, rest = local.split("if __name__")
    body = textwrap.dedent(rest.split("as client:\n")[1])
    exec(setup + body + tokenizing, {"client": client})
    assert endpos.open("words").document_count == 2
    compile(slurm, "distributed.md", "exec")


@pytest.mark.parametrize("module", [_build, _shards])
def test_docstrings(client, tmp_path, monkeypatch, module):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(module, globs={"endpos": endpos, "client": client})
    assert (failed, attempted > 0) == (0, True)
