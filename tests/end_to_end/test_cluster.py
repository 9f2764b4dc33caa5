import signal

import h5py
import pytest

MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2")


def test_two_ranks_make_the_same_data_set_as_one_process(smoke, programs):
    out = programs.run("datagen", programs.configs / "datagen/smoke.yaml", launcher=MPIRUN)
    assert "shard 0/2" in out and "shard 1/2" in out
    whole = (smoke.folder / "work/data.h5").read_bytes()
    assert (programs.folder / "work/data.h5").read_bytes() == whole
    assert not (programs.folder / "work/data.h5.parts").exists()


def test_a_killed_shard_is_named_and_redone_alone(programs):
    config = programs.folder / "mixed.yaml"
    config.write_text(
        "{labels: fast, min_distance: 2e-3, roughened: 0.4, random_flows: {shapes: 900},"
        " couette: {shapes: 200, share: 0.7, vesicles: 12, points: 32, frames_per_stretch: 6}}"
    )
    programs.run("datagen", config, "--out=whole.h5")
    parts = programs.folder / "work/data.h5.parts"
    for index in (0, 2):
        programs.run("datagen", config, f"--shard={index}/3")
    before = {path: path.stat().st_mtime_ns for path in parts.iterdir()}

    def at_work():
        return any(path not in before for path in parts.glob("labels_*.h5"))

    programs.signal_when(at_work, signal.SIGKILL, "datagen", config, "--shard=1/3")
    assert "shard 1 of 3 is missing" in programs.refuse("datagen", config, "--merge=3")
    assert "resuming" in programs.run("datagen", config, "--shard=1/3")
    assert "done already" in programs.run("datagen", config, "--shard=0/3")
    assert all(path.stat().st_mtime_ns == time for path, time in before.items())
    other = ("--merge=3", "--set=seed=2")
    assert "shards 0, 1, 2 of 3 are missing" in programs.refuse("datagen", config, *other)

    out = programs.run("datagen", config, "--merge=3")
    assert int(out.split("had labelled ")[1].split()[0]) > 0.9 * 1100
    merged = programs.folder / "work/data.h5"
    assert merged.read_bytes() == (programs.folder / "whole.h5").read_bytes()
    with h5py.File(merged) as data:
        assert len(data["shapes"]) == 1100


@pytest.mark.parametrize("shard", ["3/3", "-1/3", "1", "1/2/3", "a/b", "0/0"])
def test_a_bad_shard_is_refused(programs, shard):
    config = programs.configs / "datagen/smoke.yaml"
    assert "--shard" in programs.refuse("datagen", config, f"--shard={shard}")
