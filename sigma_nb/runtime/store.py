"""Bytes by key in SQLite: bounded in size, shared between processes, and never a reason to fail."""

from __future__ import annotations

import sqlite3
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

FILE_NAME = "products-v1.sqlite"  # another layout of the tables must take another name
_BUSY_SECONDS = 1.0
_RESTING_SECONDS = 60.0
_USE_SECONDS = 600.0  # the time of last use is this coarse, so that most hits write nothing
_DAMAGE = (0, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_SCHEMA = """
    PRAGMA auto_vacuum = INCREMENTAL;
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    PRAGMA journal_size_limit = 4000000;
    CREATE TABLE IF NOT EXISTS products (key BLOB PRIMARY KEY, used REAL, checksum BLOB, payload BLOB);
    CREATE INDEX IF NOT EXISTS by_use ON products (used);
"""


class CacheWarning(UserWarning):
    """The cache on disk cannot be used. Results are not affected."""


def _checksum(key: bytes, payload: bytes) -> bytes:
    return blake2b(key + payload, digest_size=16).digest()


class Store:
    def __init__(self, folder: Path, most_bytes: int) -> None:
        self.path = folder / FILE_NAME
        self.most_bytes = most_bytes
        self.failed = False
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.Lock()
        self._resting_until = 0.0

    def get(self, key: bytes) -> bytes | None:
        def read(database: sqlite3.Connection) -> tuple[float, bytes] | None:
            query = "SELECT used, checksum, payload FROM products WHERE key = ?"
            for used, checksum, payload in database.execute(query, (key,)).fetchall():
                if not (isinstance(used, float) and isinstance(payload, bytes) and checksum == _checksum(key, payload)):
                    raise sqlite3.DatabaseError("an entry is damaged")
                return used, payload
            return None

        found = self._attempt(read)
        if found and abs(time.time() - found[0]) > _USE_SECONDS:
            self._attempt(lambda db: db.execute("UPDATE products SET used = ? WHERE key = ?", (time.time(), key)))
        return found[1] if found else None

    def put(self, key: bytes, payload: bytes) -> None:
        def write(database: sqlite3.Connection) -> None:
            row = (key, time.time(), _checksum(key, payload), payload)
            database.execute("INSERT OR REPLACE INTO products VALUES (?, ?, ?, ?)", row)
            while _size(database) > self.most_bytes and _evict_oldest(database):
                database.executescript("PRAGMA incremental_vacuum")

        if len(payload) < self.most_bytes // 4:
            self._attempt(write)

    def usage(self) -> tuple[int, int]:
        """Entries and bytes."""
        found = self._attempt(lambda db: (db.execute("SELECT count(*) FROM products").fetchone()[0], _size(db)))
        return found or (0, 0)

    def clear(self) -> None:
        script = "DELETE FROM products; PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE)"
        self._resting_until = 0.0
        self._attempt(lambda database: database.executescript(script))

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    def __del__(self) -> None:
        self.close()

    def _attempt(self, action: Callable[[sqlite3.Connection], T]) -> T | None:
        with self._lock:
            started = time.monotonic()
            if self.failed or started < self._resting_until:
                return None
            try:
                return action(self._connection or self._open())
            except (sqlite3.Error, OSError, ValueError) as error:  # ValueError: SQLite quoted bytes that are no text
                if _code(error) not in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                    self.give_up(error)
                elif time.monotonic() - started > _BUSY_SECONDS / 2:
                    # A stopped kernel can hold the lock for good, and must not make every product wait.
                    self._resting_until = time.monotonic() + _RESTING_SECONDS
                return None

    def _open(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(self.path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False)
        try:
            connection.executescript(_SCHEMA)
        except BaseException:
            connection.close()
            raise
        self._connection = connection
        return connection

    def give_up(self, error: Exception) -> None:
        """Warn, once, and leave the disk alone. A damaged file is removed, so that the next session starts afresh."""
        if self.failed:
            return
        self.failed = True
        self.close()
        if not isinstance(error, OSError) and _code(error) in _DAMAGE:
            for suffix in ("-wal", "-shm", ""):
                with suppress(OSError, ValueError):
                    Path(f"{self.path}{suffix}").unlink()
        warning = CacheWarning(f"the cache {self.path} cannot be used ({error}); this session caches in memory only")
        try:
            warnings.warn(warning, stacklevel=1)
        except CacheWarning:  # even `python -W error` must not lose an answer to the cache
            warnings.showwarning(warning, CacheWarning, __file__, 0)


def _code(error: Exception) -> int:
    """SQLite's primary result code, or 0 for an error found outside SQLite."""
    return (getattr(error, "sqlite_errorcode", None) or 0) & 0xFF


def _size(database: sqlite3.Connection) -> int:
    return int(database.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()[0])


def _evict_oldest(database: sqlite3.Connection) -> bool:
    oldest = "SELECT key FROM products ORDER BY used LIMIT (SELECT count(*) / 8 + 1 FROM products)"
    return database.execute(f"DELETE FROM products WHERE key IN ({oldest})").rowcount > 0
