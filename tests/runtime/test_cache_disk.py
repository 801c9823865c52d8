"""The cache's file: its size, several processes, kills and damage."""

import random
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing

import pytest

from sigma_nb import Session
from sigma_nb.runtime import cache as cache_module
from sigma_nb.runtime import store as store_module
from sigma_nb.runtime.cache import Cache
from sigma_nb.runtime.store import FILE_NAME, CacheWarning, Store

PRODUCTS = [f"G[a,b]**G[c,{m}]**G[{n},a,b]" for m in range(5) for n in range(5)]


@pytest.fixture(scope="module")
def expected():
    return answers(Session(cache=False))


def answers(session):
    return [str(session.run(text)) for text in PRODUCTS]


def fill(folder):
    session = Session(folder)
    answers(session)
    session.cache._disk.close()
    return folder / FILE_NAME


def warned(folder, expected):
    """The warnings of a session that must get every answer right."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        session = Session(folder)
        assert answers(session) == answers(session) == expected
        assert session.cache.info().hits >= len(PRODUCTS)
    return [warning.category for warning in caught]


def sql(path, statement, *values):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(statement, values).fetchall()


def test_the_file_stays_within_its_bound_and_keeps_what_is_used(tmp_path, monkeypatch):
    monkeypatch.setattr(store_module, "_USE_SECONDS", -1)
    store, rng = Store(tmp_path, 200_000), random.Random(1)
    store.put(b"favourite", b"kept")
    for number in range(300):
        store.put(b"%d" % number, rng.randbytes(5000))
        assert store.usage()[1] <= 200_000
        assert store.get(b"favourite") == b"kept"
    store.put(b"huge", bytes(300_000))
    assert store.get(b"0") is None and store.get(b"huge") is None and store.get(b"299")
    store.close()
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= 200_000


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(cache_module, "_MOST_MEMORY_BYTES", 2000)
    session = Session(cache=False)
    session.cache = Cache(None)
    answers(session)
    assert 0 < session.cache.info().size <= 2000 and session.cache.info().entries < len(PRODUCTS)


def test_two_processes_share_one_new_cache(tmp_path, expected):
    script = """if True:
        import sys
        from sigma_nb import Session
        print(flush=True)
        for text in sys.stdin.read().splitlines() * 2:
            print(Session(sys.argv[1]).run(text))
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen([sys.executable, "-c", script, tmp_path], **pipes) as first,
        subprocess.Popen([sys.executable, "-c", script, tmp_path], **pipes) as second,
    ):
        first.stdout.readline(), second.stdout.readline()
        for process in (first, second):
            process.stdin.write("\n".join(PRODUCTS))
            process.stdin.close()
        for process in (first, second):
            assert (process.stdout.read().splitlines(), process.stderr.read()) == (expected * 2, "")
    assert Session(tmp_path).cache.info().entries == len(PRODUCTS)


def test_a_kill_in_mid_write_loses_nothing_that_was_stored(tmp_path, expected):
    path = fill(tmp_path)
    script = """if True:
        import sys, pathlib
        from sigma_nb.runtime.store import Store
        store = Store(pathlib.Path(sys.argv[1]), 10**9)
        database = store._open()
        database.execute("PRAGMA cache_size = 1")  # so that the unfinished write reaches the disk
        def stall():
            print(store.path.with_name(store.path.name + "-wal").stat().st_size, flush=True)
            sys.stdin.read()
        database.create_function("stall", 0, stall)
        database.execute("CREATE TEMP TRIGGER stall AFTER INSERT ON products BEGIN SELECT stall(); END")
        store.put(b"unfinished", bytes(2_000_000))
    """
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], stdin=-1, stdout=-1, text=True) as writer:
        line = writer.stdout.readline()
        writer.kill()
    assert int(line) > 1_000_000
    assert warned(tmp_path, expected) == []
    assert sql(path, "PRAGMA integrity_check") == [("ok",)]
    assert sql(path, "SELECT count(*) FROM products") == [(len(PRODUCTS),)]


def test_a_lock_that_is_never_released_is_waited_for_once(tmp_path, expected, monkeypatch):
    monkeypatch.setattr(store_module, "_BUSY_SECONDS", 0.05)
    session, statements = Session(tmp_path), []
    session.cache._disk._open().set_trace_callback(statements.append)
    with closing(sqlite3.connect(tmp_path / FILE_NAME, isolation_level=None)) as other, warnings.catch_warnings():
        warnings.simplefilter("error")
        other.execute("BEGIN IMMEDIATE")
        assert answers(session) == expected
    assert sum(statement.startswith("INSERT") for statement in statements) == 1


def forged(payload):
    def damage(path):
        store = Store(path.parent, 10**8)
        for (key,) in sql(path, "SELECT key FROM products"):
            store.put(key, payload)
        store.close()

    return damage


DAMAGE = {
    "not a database": lambda path: path.write_bytes(random.Random(2).randbytes(20_000)),
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:9000]),
    "overwritten": lambda path: path.write_bytes(path.read_bytes()[:8192].ljust(path.stat().st_size, b"\xaa")),
    "schema that is no text": lambda path: path.write_bytes(path.read_bytes().replace(b"CREATE T", b"CREATE \xff")),
    "one digit changed": lambda path: path.write_bytes(path.read_bytes().replace(b'"-', b'"1')),
    "entries swapped": lambda path: sql(path, "UPDATE products SET payload = (SELECT max(payload) FROM products)"),
    "null entries": lambda path: sql(path, "UPDATE products SET payload = NULL"),
    "broken text": lambda path: sql(path, "UPDATE products SET payload = CAST(? AS TEXT)", b"\xff\xfe"),
    "another table": lambda path: sql(path, "ALTER TABLE products RENAME COLUMN payload TO other"),
    "checksummed garbage": forged(b"\x80\x04garbage"),
    "checksummed JSON": forged(b'[[], [["stranger"]], [], [10, [], false, true]]'),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_costs_one_warning_and_then_heals(tmp_path, expected, kind):
    DAMAGE[kind](fill(tmp_path))
    assert warned(tmp_path, expected) == [CacheWarning]
    assert warned(tmp_path, expected) == []


def test_a_folder_that_cannot_be_made_costs_one_warning(tmp_path, expected):
    (tmp_path / "file").write_text("mine")
    assert warned(tmp_path / "file" / "cache", expected) == [CacheWarning]
    assert warned(tmp_path / "file", expected) == [CacheWarning]
    assert (tmp_path / "file").read_text() == "mine"


@pytest.mark.parametrize("pragma", ["query_only = ON", "max_page_count = 1"], ids=["read-only", "disk full"])
def test_an_unwritable_file_costs_one_warning_and_is_kept(tmp_path, expected, monkeypatch, pragma):
    # File modes would not stop a test that runs as root, so SQLite itself is told to refuse.
    monkeypatch.setattr(store_module, "_SCHEMA", f"{store_module._SCHEMA} PRAGMA {pragma};")
    assert warned(tmp_path, expected) == [CacheWarning]
    assert (tmp_path / FILE_NAME).exists()


def test_warnings_as_errors_do_not_cost_the_answer(tmp_path, expected):
    (tmp_path / FILE_NAME).write_text("not a database" * 100)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        assert answers(Session(tmp_path)) == expected
    assert len(caught) == 1
