"""Clusters that fail or change. Each lives in this process, on loopback."""

import asyncio
import importlib.metadata
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import lzloom
from lzloom._experiments import cluster as _cluster
from lzloom._experiments.trial.tuning import own_tuning

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
psutil = pytest.importorskip("psutil")

NANNY = {"MALLOC_TRIM_THRESHOLD_": "65536", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@pytest.fixture
def local(tmp_path, monkeypatch, no_plots):
    monkeypatch.chdir(tmp_path)
    Path("book").write_bytes(b"to be or not to be")
    monkeypatch.setattr(_cluster, "_POLL_SECONDS", 0.05)
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as cluster:
        yield cluster


@pytest.fixture
def cluster(local, monkeypatch):
    connection = _cluster.Cluster(local.scheduler_address)
    monkeypatch.setattr(_cluster, "_PATIENCE_SECONDS", 1)
    yield connection
    connection.close()


def command_experiment(program, more=""):
    command = json.dumps([sys.executable, "-c", program])
    Path("e.yaml").write_text(f"inputs: [book]\ncommands: [{{compress: {command}}}]\n{more}")


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def scale(local, count):
    local.scale(count)
    until(lambda: len(local.scheduler.workers) == count)


@pytest.mark.parametrize("is_replaced", [False, True])
def test_the_last_worker_leaves_while_its_result_is_fetched(local, cluster, is_replaced):
    gather = local.scheduler.handlers["gather"]

    async def too_late(keys):
        local.scheduler.handlers["gather"] = gather
        await local.workers[0].close()
        if is_replaced:
            local.workers[1] = await distributed.Worker(local.scheduler_address, host="127.0.0.1")
            local.worker_spec[1] = local.worker_spec[0]
        return await gather(keys)

    local.scheduler.handlers["gather"] = too_late
    task = cluster.submit(abs, -3)
    if is_replaced:
        assert cluster.result(task) == 3
    else:
        with pytest.raises(lzloom.Error, match="no worker for 1 s"):
            cluster.result(task)


@pytest.mark.parametrize(
    ("request_name", "cause"), [("gather", "not delivered"), ("ncores", "not answered")]
)
def test_a_scheduler_that_falls_silent(local, cluster, monkeypatch, request_name, cause):
    is_over = threading.Event()

    async def silence(**_):
        while not is_over.is_set():
            await asyncio.sleep(0.02)

    monkeypatch.setattr(_cluster, "_FETCH_SECONDS", 0.3)
    local.scheduler.handlers[request_name] = silence
    with pytest.raises(lzloom.Error, match=cause):
        cluster.result(cluster.submit(abs, -3))
    is_over.set()


def test_a_paused_worker_may_finish_its_task_but_is_not_awaited(local, cluster):
    worker = local.workers[0]
    worker.memory_manager.memory_pause_fraction = False  # or it would resume
    task = cluster.submit(time.sleep, 1.5)
    until(lambda: worker.state.executing)
    worker.loop.add_callback(setattr, worker, "status", distributed.Status.paused)
    assert cluster.result(task) is None
    with pytest.raises(lzloom.Error, match="no worker"):
        cluster.result(cluster.submit(abs, -3))


def test_a_worker_of_another_version_that_joins_later(local, cluster):
    assert cluster.result(cluster.submit(abs, -3)) == 3
    scale(local, 2)
    late = local.workers[1]

    def run(function, **_):
        assert importlib.metadata.version.__name__.encode() in function
        return {"status": "OK", "result": "0.0.1"}

    late.handlers["run"] = run
    with pytest.raises(lzloom.Error, match=rf"{late.address} has lzloom 0\.0\.1"):
        cluster.result(cluster.submit(abs, -3))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_case_ends_with_its_client(local, ending):
    mark = Path("pid").absolute()
    command_experiment(
        f"import os, time; print(os.getpid(), file=open({str(mark)!r}, 'w')); time.sleep(60)"
    )
    line = ["run", "e.yaml", "-o", "out", "--scheduler", local.scheduler_address]
    with subprocess.Popen([sys.executable, "-m", "lzloom", *line]) as client:
        until(lambda: mark.exists() and mark.read_text())
        case = psutil.Process(int(mark.read_text()))
        client.send_signal(ending)
    until(lambda: not local.workers[0].state.executing)
    until(lambda: not case.is_running() or case.status() == psutil.STATUS_ZOMBIE)


@pytest.mark.parametrize("chosen", [{}, {"OMP_NUM_THREADS": "2", "MALLOC_TRIM_THRESHOLD_": "9"}])
def test_a_case_has_the_variables_of_its_client(local, monkeypatch, chosen):
    seen = Path("seen").absolute()
    command_experiment(f"import json, os; json.dump(dict(os.environ), open({str(seen)!r}, 'w'))")
    env = {name: value for name, value in os.environ.items() if name not in NANNY} | chosen
    for name, value in (NANNY | {"OMP_NUM_THREADS": "7"}).items():
        monkeypatch.setenv(name, value)
    line = ["run", "e.yaml", "-o", "out", "--scheduler", local.scheduler_address]
    program = "import sys; sys.modules['matplotlib'] = None; import lzloom._cli as c; c.main()"
    subprocess.run([sys.executable, "-c", program, *line], env=env, check=True)
    found = {name: value for name, value in json.loads(seen.read_text()).items() if name in NANNY}
    assert found == {"OMP_NUM_THREADS": "1"} | chosen


def test_rounds_take_turns_on_a_worker(local):
    log = Path("log").absolute()
    lines = [["sh", "-c", f"printf {name} >> '{log}'"] for name in "AB"]
    Path("e.yaml").write_text(
        json.dumps({"inputs": "book", "commands": lines, "repeat": 2, "min_time": 0})
    )
    rows = lzloom.run("e.yaml", "out", scheduler=local.scheduler_address, quiet=True)
    assert (log.read_text(), [row["stale"] for row in rows]) == ("ABAB", [False, False])


def test_what_a_nanny_leaves_in_the_client_is_not_the_users_choice(monkeypatch):
    for name, value in dask.config.get("distributed.nanny.pre-spawn-environ").items():
        monkeypatch.setenv(name, str(value))
    assert not own_tuning().keys() & NANNY.keys()
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert own_tuning()["OMP_NUM_THREADS"] == "3"
