import os
import signal
import subprocess
import sys
import time
from itertools import count, islice

import psutil
import pytest

import wfst_tts
from wfst_tts.runtime.pool import Pool

POOLS = [Pool(1), Pool(2), Pool(2, fork=True)]


@pytest.mark.parametrize("pool", POOLS, ids=repr)
def test_results_come_in_order_and_tasks_are_drawn_only_a_little_ahead(pool):
    tasks = count()
    assert list(islice(pool.map(str, tasks, batch=3), 100)) == list(map(str, range(100)))
    assert next(tasks) < 130


@pytest.mark.parametrize("pool", POOLS, ids=repr)
def test_an_error_in_a_task_comes_after_the_results_before_it(pool):
    results = pool.map(int, ["1", "2", "three"])
    assert [next(results), next(results)] == [1, 2]
    with pytest.raises(ValueError, match="three"):
        next(results)


@pytest.mark.parametrize("pool", POOLS[1:], ids=repr)
def test_a_worker_that_dies_is_a_clear_error(pool):
    with pytest.raises(wfst_tts.Error, match="a worker process died"):
        list(pool.map(os._exit, [1]))
    assert list(pool.map(abs, [-1])) == [1]


def test_an_abandoned_run_does_not_stop_another():
    abandoned, other = Pool(2).map(abs, count()), Pool(2).map(abs, range(50))
    assert next(abandoned) == next(other) == 0
    abandoned.close()
    assert list(other) == list(range(1, 50))


@pytest.mark.parametrize("fork", [False, True])
def test_workers_end_when_their_parent_is_killed(fork):
    script = (
        "import time; from wfst_tts.runtime.pool import Pool\n"
        f"for _ in Pool(2, fork={fork}).map(time.sleep, [0.5] * 4 + [600] * 2): print(flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.send_signal(signal.SIGKILL)
    assert len(workers) >= 2

    def lives(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 60
    while any(map(lives, workers)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(map(lives, workers))


def test_contradictory_or_impossible_workers_are_refused():
    for arguments in ({"jobs": 0}, {"jobs": 2, "scheduler": "tcp://127.0.0.1:1"}):
        with pytest.raises(wfst_tts.OptionError):
            Pool(**arguments)
