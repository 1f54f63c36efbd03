"""A real scheduler and two workers on loopback. One worker is killed while it has work."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import distributed
import pytest

import wfst_tts
from wfst_tts.runtime import cluster
from wfst_tts.runtime.pool import Pool


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        listing = folder / "scheduler.json"
        while not (listing.exists() and listing.read_text().endswith("}")):
            assert self.processes[0].poll() is None
            time.sleep(0.1)
        self.address = json.loads(listing.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)
        self.add_worker("survivor")

    def start(self, *arguments):
        loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *loopback],
            cwd=self.folder,
            env=os.environ | {"WFST_TTS_CACHE": str(self.folder / "cache")},
            stderr=subprocess.DEVNULL,
        )
        self.processes.append(process)
        return process

    def add_worker(self, name):
        return self.start("worker", self.address, "--name", name, "--nthreads", "1", "--no-nanny")

    @contextmanager
    def losing_a_worker(self, name):
        """A second worker, killed once it has finished a task and holds another."""
        victim, done = self.add_worker(name), threading.Event()
        self.client.wait_for_workers(2, timeout=120)

        def is_midway(dask_worker):
            return (
                dask_worker.name == name
                and dask_worker.state.executed_count > 1
                and bool(dask_worker.state.executing)
            )

        def watch():
            while not done.wait(0.02):
                if any(self.client.run(is_midway).values()):
                    return victim.kill()
            return None

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()
        assert victim.wait(10) == -9


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    running = Cluster(tmp_path_factory.mktemp("dask"))
    yield running
    running.client.close()
    for process in running.processes:
        process.kill()
        process.wait()


def test_a_build_on_dask_equals_the_local_one(dask, small_path, tmp_path, monkeypatch):
    monkeypatch.chdir(small_path.parent)  # the workers are elsewhere, and so cannot open these files
    with dask.losing_a_worker("builder"):
        wfst_tts.build_voice("corpus", tmp_path / "v", codes=64, scheduler=dask.address, work=tmp_path / "w")
    assert (tmp_path / "v").read_bytes() == small_path.read_bytes()


def test_tuning_on_dask_equals_the_local_one(dask, small_path, tmp_path, command):
    (tmp_path / "text").write_text("Flight nine boards at gate four. Please mind the step.")
    tune = "voice", "tune", small_path, "--text", tmp_path / "text", "-q", "-o"
    assert command(*tune, tmp_path / "local")[0] == 0
    with dask.losing_a_worker("tuner"):
        assert command(*tune, tmp_path / "remote", "--scheduler", dask.address)[0] == 0
    assert (tmp_path / "remote").read_bytes() == (tmp_path / "local").read_bytes()


def test_lines_on_dask_equal_the_local_ones(dask, small_path, tmp_path, command):
    say = (
        "say",
        "--voice",
        small_path,
        "-f",
        Path(__file__).parents[2] / "benchmarks/sentences.txt",
        "--lines",
    )
    assert command(*say, "-o", tmp_path / "local")[0] == 0
    with dask.losing_a_worker("speaker"):
        assert command(*say, "-o", tmp_path / "remote", "--scheduler", dask.address)[0] == 0
    local, remote = (
        {path.name: path.read_bytes() for path in (tmp_path / f).iterdir()} for f in ("local", "remote")
    )
    assert len(local) > 100 and remote == local


def test_a_worker_without_the_voice_says_so(dask, small_path, tmp_path):
    voice = wfst_tts.Voice.load(shutil.copy(small_path, tmp_path / "gone.voice"))
    (tmp_path / "gone.voice").unlink()
    with pytest.raises(wfst_tts.VoiceError, match="every worker needs the voice at the same path"):
        next(voice.stream_each(["Hello."], scheduler=dask.address))


def test_a_worker_of_another_version_is_refused(dask, monkeypatch):
    monkeypatch.setattr(cluster, "code_key", lambda *_: "another")
    with pytest.raises(wfst_tts.Error, match="another version"):
        Pool(scheduler=dask.address).check()


def test_an_absent_scheduler_or_dask_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        pool = Pool(scheduler=f"tcp://127.0.0.1:{unanswered.getsockname()[1]}")
        with pytest.raises(wfst_tts.Error, match="cannot reach a Dask scheduler"):
            pool.check()
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(wfst_tts.Error, match="dask extra"):
            pool.check()
