"""Chunks that size themselves, and executions that resume from a checkpoint."""

import os
import pickle
import struct
import tarfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import yaml

import wecfarm
from tests.support.programs import ROOT, pieces
from wecfarm.runner import checkpoints
from wecfarm.runner.chunk_store import FOLDER, ChunkStore
from wecfarm.runner.chunking import LARGEST, MissingChunks
from wecfarm.runner.job import Job
from wecfarm.runner.plan import Chunk, Combination

RELEASE = ROOT / "tests" / "released" / "0.1.0"


@pytest.mark.parametrize("seed", range(20))
def test_chunks_cover_what_is_missing_once(tmp_path, seed):
    rng, stored = np.random.default_rng(seed), ChunkStore(tmp_path)
    combinations, executions, size = [Combination(name) for name in "abc"], int(rng.integers(1, 9000)), 25
    stored.done(combinations[1]).update(rng.integers(executions, size=3).tolist())
    missing, grow = MissingChunks(stored, combinations, executions, size, seed % 2), seed % 2
    taken = {combination: list(stored.done(combination)) for combination in combinations}
    while missing:
        chunk = missing.take(int(rng.integers(1, 5)))
        assert 0 < len(chunk) <= (LARGEST if grow else size)
        taken[chunk.combination] += chunk.executions
        missing.finish(chunk, b"", len(chunk) * 10 ** rng.uniform(-4, 0))
    assert all(sorted(indices) == list(range(executions)) for indices in taken.values())


def test_of_two_chunks_that_overlap_only_one_counts(tmp_path):
    """As after two runs into copies of a folder, whose files were then merged."""
    (tmp_path / FOLDER).mkdir()
    combination = Combination("a")
    for executions in (range(3), range(2, 5)):
        ChunkStore(tmp_path).add(Chunk(combination, executions), b"rows")
    stored = ChunkStore(tmp_path)
    assert (stored.done(combination), len(stored.damaged)) == ({0, 1, 2}, 1)


def test_chunks_grow_unless_their_size_is_given(quick):
    keys = [key for key in quick if "chunk_size" not in key]
    keys += ["scenario=baseline", "ga.mutation_rates=[0.1]", "executions=300"]
    grown, given = wecfarm.sweep(keys), wecfarm.sweep([*keys, "runner.chunk_size=25", "output_dir=given"])
    assert len(pieces("out")) < len(pieces("given")) == 12 and grown.summary == given.summary


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["site_front", "tethered_front", "electrical_clusters", "continuous_spacing", "interacting"]
)
def test_an_execution_that_is_stopped_resumes_to_the_same_bytes(name, monkeypatch, caplog):
    with tarfile.open(RELEASE / "folders.tar.xz") as archive:
        archive.extractall(filter="data")
    keys = yaml.safe_load((RELEASE / "sweeps.yaml").read_text())[name]
    keys += ["runner=serial", "tracking=none", "report.enabled=false", "executions=1", "ga.generations=4"]
    wecfarm.sweep([*keys, "output_dir=unbroken"])
    save, saved = checkpoints.CheckpointStore.save, []

    def save_and_stop(store, chunk, checkpoint):
        save(store, chunk, checkpoint)
        saved.append(str(chunk))
        if len(saved) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr("wecfarm.commands.sweep.Job", partial(Job, slice_s=0))
    monkeypatch.setattr(checkpoints.CheckpointStore, "save", save_and_stop)
    with pytest.raises(KeyboardInterrupt):
        wecfarm.sweep([*keys, "output_dir=out"])
    assert not pieces("out")
    wecfarm.sweep([*keys, "output_dir=out"])
    assert saved.count(saved[0]) == 3  # No generation ran twice.
    assert [path.read_bytes() for path in pieces("out")] == [path.read_bytes() for path in pieces("unbroken")]
    assert Path("out", FOLDER).exists() and not Path("out", checkpoints.FOLDER).exists()


def test_a_checkpoint_that_is_damaged_or_names_a_function_counts_as_none():
    class Call:
        def __reduce__(self):
            return os.mkdir, ("made",)

    whole = checkpoints.encode([{"lcoe": 1.0}], np.arange(3))
    assert checkpoints.decode(whole)[0] == [{"lcoe": 1.0}]
    flipped = whole.replace(struct.pack(">d", 1.0), struct.pack(">d", 2.0))  # still a sound pickle
    for checkpoint in (whole[:-5], flipped, pickle.dumps(1), checkpoints.encode([], Call())):
        assert checkpoints.decode(checkpoint) == ([], None)
    assert not Path("made").exists()
