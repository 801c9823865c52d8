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

    def get(self, key: bytes) -> bytes | None:
        def read(database: sqlite3.Connection) -> bytes | None:
            row = database.execute("SELECT checksum, payload FROM products WHERE key = ?", (key,)).fetchone()
            if row is None:
                return None
            if not isinstance(row[1], bytes) or row[0] != _checksum(key, row[1]):
                raise sqlite3.DatabaseError("an entry is damaged")
            database.execute("UPDATE products SET used = ? WHERE key = ?", (time.time(), key))
            return row[1]

        return self._attempt(read)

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
        return self._attempt(lambda db: (db.execute("SELECT count(*) FROM products").fetchone()[0], _size(db))) or (
            0,
            0,
        )

    def clear(self) -> None:
        self._attempt(lambda database: database.executescript("DELETE FROM products; PRAGMA incremental_vacuum"))

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    def __del__(self) -> None:
        self.close()

    def _attempt(self, action: Callable[[sqlite3.Connection], T]) -> T | None:
        if self.failed:
            return None
        with self._lock:
            try:
                return action(self._connection or self._open())
            except (sqlite3.Error, OSError) as error:
                # Another kernel holds the lock: this one entry can be done without.
                if getattr(error, "sqlite_errorcode", 0) & 0xFF not in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                    self._give_up(error)
                return None

    def _open(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(self.path, _BUSY_SECONDS, isolation_level=None, check_same_thread=False)
        try:
            connection.executescript(_SCHEMA)
        except BaseException:
            connection.close()
            raise
        self._connection = connection
        return connection

    def _give_up(self, error: Exception) -> None:
        self.failed = True
        self.close()
        if type(error) is sqlite3.DatabaseError:  # damaged, so the next session should start a new file
            for suffix in ("", "-wal", "-shm"):
                with suppress(OSError):
                    Path(f"{self.path}{suffix}").unlink()
        message = f"the cache {self.path} cannot be used ({error}); this session caches in memory only"
        warnings.warn(message, CacheWarning, stacklevel=1)


def _size(database: sqlite3.Connection) -> int:
    return int(database.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()[0])


def _evict_oldest(database: sqlite3.Connection) -> bool:
    oldest = "SELECT key FROM products ORDER BY used LIMIT (SELECT count(*) / 8 + 1 FROM products)"
    return database.execute(f"DELETE FROM products WHERE key IN ({oldest})").rowcount > 0
