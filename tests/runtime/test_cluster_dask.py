"""A real Dask cluster on loopback."""

import os
import socket
import subprocess
import sys
import time
from functools import partial

import pytest
from spread_cases import CASES, TABLE, interrupting_once_two_have_started, transcript

from sigma_nb import Session, SigmaError
from sigma_nb.language.parallel import spreading
from sigma_nb.runtime.executors import cluster as cluster_module

distributed = pytest.importorskip("distributed")


def local_cluster(workers, folder):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0", "local_directory": str(folder)},
        local_directory=str(folder),
        silence_logs=100,
    )


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with local_cluster(2, tmp_path_factory.mktemp("dask")) as cluster, cluster.get_client() as client:
        yield client


@pytest.fixture
def session(client, monkeypatch):
    monkeypatch.setattr(spreading, "_PATIENCE_SECONDS", 0)
    client.wait_for_workers(2)
    session, address = Session(cache=False), client.scheduler.address
    assert session.connect(address) == f"independent pieces run on the Dask cluster at {address}, with 2 workers"
    yield session
    session.connect("off")


def executed(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_the_text_is_the_same_as_in_process(session, client):
    before = executed(client)
    for name, (text, _) in CASES.items():
        assert transcript(session, text) == transcript(Session(cache=False), text), name
    assert executed(client) - before >= sum(fewest for name, (_, fewest) in CASES.items() if "error" not in name)


def test_the_executor_of_the_users_own_client_serves(session, client):
    session.executor = client.get_executor()
    assert transcript(session, TABLE) == transcript(Session(cache=False), TABLE)
    with pytest.raises(SigmaError, match="get_executor"):
        session.executor = client
    session.executor = None
    assert client.status == "running"


def test_a_worker_killed_in_mid_run_changes_nothing(session, tmp_path):
    def dying_once(marker, function, item):
        try:
            os.mkdir(marker)
        except FileExistsError:
            return function(item)
        os.kill(os.getpid(), 9)

    mapper = session.mapper
    session.mapper = lambda function, *more: mapper(partial(by_value(dying_once), tmp_path / "died", function), *more)
    assert transcript(session, TABLE) == transcript(Session(cache=False), TABLE)
    assert (tmp_path / "died").exists()


def by_value(function):
    """Dask's workers cannot import this file."""
    import pickle

    import cloudpickle

    class Carried:
        def __reduce__(self):
            return pickle.loads, (cloudpickle.dumps(function),)

        def __call__(self, *arguments):
            pytest.fail("this must run on a worker")

    return Carried()


def test_an_interrupt_cancels_pending_pieces(session, client, tmp_path):
    started, release = tmp_path / "started", tmp_path / "release"
    started.mkdir()

    def held(number):
        (started / str(number)).touch()
        while not release.exists():
            time.sleep(0.01)

    session.progress = interrupting_once_two_have_started(started)
    try:
        with pytest.raises(KeyboardInterrupt):
            session.mapper(by_value(held), range(16), "")
        until(lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
        until(lambda: not any(client.run(lambda dask_worker: len(dask_worker.state.ready)).values()))
    finally:
        release.touch()
    reports = []
    session.progress = lambda *report: reports.append(report)
    assert transcript(session, TABLE) == transcript(Session(cache=False), TABLE)
    assert len(list(started.iterdir())) == 2 and ("evaluating", 9, 9) in reports


def test_workers_with_another_version_are_refused(session, client):
    def set_version(version):
        from sigma_nb import version as module

        module.__version__, earlier = version, module.__version__
        return earlier

    worker = next(iter(client.nthreads()))
    version = client.run(set_version, "0.0.1", workers=[worker])[worker]
    try:
        with pytest.raises(SigmaError, match=f"a worker has sigma_nb 0.0.1 .* but this is {version}"):
            session.connect(client.scheduler.address)
    finally:
        client.run(set_version, version)


def test_workers_without_the_package_are_refused(session, client):
    def hide():
        sys.hidden = {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith("sigma_nb")}
        sys.modules["sigma_nb"] = None

    client.run(hide)
    try:
        with pytest.raises(SigmaError, match="cannot import sigma_nb"):
            Session(cache=False).connect(client.scheduler.address)
        with pytest.raises(SigmaError, match="a worker has no sigma_nb"):
            session.run(TABLE)
    finally:
        client.run(lambda: sys.modules.update(vars(sys).pop("hidden")))


def test_no_workers_and_then_no_scheduler(tmp_path, monkeypatch):
    monkeypatch.setattr(spreading, "_PATIENCE_SECONDS", 0)
    for name in ("_WORKER_SECONDS", "_RESTART_SECONDS", "_CHECK_SECONDS"):
        monkeypatch.setattr(cluster_module, name, 0.1)
    with local_cluster(0, tmp_path) as cluster, cluster.get_client() as client:
        with pytest.raises(SigmaError, match="has no workers"):
            Session(cache=False).connect(cluster.scheduler_address)
        session = Session(cache=False, executor=client.get_executor())
        with pytest.raises(SigmaError, match="has no workers"):
            session.run(TABLE)
    with pytest.raises(SigmaError, match="the connection to the scheduler .* is lost"):
        session.run(TABLE)


@pytest.mark.parametrize("is_listening", [False, True], ids=["refused", "silent"])
def test_an_unreachable_scheduler(monkeypatch, is_listening):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if is_listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(SigmaError, match=f"cannot reach a Dask scheduler at {address}"):
            Session(cache=False).connect(address)


def test_the_command_line_verifies_on_the_cluster(client):
    before = executed(client)
    command = [sys.executable, "-m", "sigma_nb", "verify", "--scheduler", client.scheduler.address]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout, done.stderr) == (0, "138 identities: 138 true\n", "")
    assert executed(client) - before >= 8
