"""The speed-up of two workers against the size of a piece, for a process pool and for Dask. Prints Markdown.

Each workload is a list of equal products, timed from its text to its value with the cache off and the workers
running. The best of several runs counts, and every result is compared with the one made in process.
"""

from __future__ import annotations

import argparse
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from time import perf_counter

from sigma_nb import Session

WORKERS = 2
SETUP = "Declare[H, Form[3]]; X = H[a,b,c] G[a,b,c];"
PIECES = {
    "two gammas": "G[a]**G[b]",
    "web-6x5": "G[a,b,c,d,e]**G[f,g,h,i,j]**G[a,b,f,k,l]**G[c,g,h,k,m]**G[d,i,l,n,p]**G[e,j,m,n,q]",
    "flux^5": "**".join("X" * 5),
    "flux^7": "**".join("X" * 7),
}
TOTAL_SECONDS = (0.05, 0.25, 2.0)  # that a list should take in process
_MOST_PIECES = 5000


def timed(session: Session, text: str, runs: int) -> tuple[float, str]:
    times = []
    for _ in range(runs):
        started = perf_counter()
        result = session.run(text)
        times.append(perf_counter() - started)
        session.state.history.clear()
    return min(times), str(result)


@contextmanager
def dask_address() -> Iterator[str]:
    from distributed import LocalCluster

    with TemporaryDirectory() as folder:
        scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
        options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": folder, "silence_logs": 50}
        with LocalCluster(n_workers=WORKERS, threads_per_worker=1, scheduler_kwargs=scheduler, **options) as cluster:
            yield cluster.scheduler_address


@contextmanager
def connected(where: str) -> Iterator[tuple[Session, float]]:
    session, started = Session(cache=False), perf_counter()
    session.connect(where)
    try:
        seconds = perf_counter() - started
        session.run(f"{SETUP} {{{', '.join([PIECES['flux^5']] * 16)}}}")  # every worker warms up
        yield session, seconds
    finally:
        session.connect("off")


def rows(alone: Session, others: list[Session], runs: int) -> Iterator[list[str]]:
    for name, piece in PIECES.items():
        each, _ = timed(alone, piece, runs + 1)
        for count in sorted({min(max(2, 2 * round(total / each / 2)), _MOST_PIECES) for total in TOTAL_SECONDS}):
            text = f"{{{', '.join([piece] * count)}}}"
            seconds, expected = timed(alone, text, runs)
            row = [name, f"{1000 * seconds / count:.3g} ms", f"{count:,}", f"{seconds:.2f} s"]
            for session in others:
                spread, found = timed(session, text, runs)
                if found != expected:
                    raise SystemExit(f"{count} × {name} gave another result on workers")
                row.append(f"{seconds / spread:.2f}")
            yield row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="of each workload (default: 3)")
    runs = max(1, parser.parse_args().runs)
    with (
        dask_address() as address,
        connected("off") as (alone, _),
        connected(str(WORKERS)) as (pool, pool_start),
        connected(address) as (dask, dask_start),
    ):
        print("| piece | each | pieces | in process | speed-up, process pool | speed-up, Dask |")
        print("|---|--:|--:|--:|--:|--:|")
        for row in rows(alone, [pool, dask], runs):
            print(f"| {' | '.join(row)} |", flush=True)
    print(
        f"\n{WORKERS} workers on {os.cpu_count()} cores, Python {platform.python_version()}, best of {runs}. "
        f"Starting the pool takes {pool_start:.2f} s, and connecting to a running cluster {dask_start:.2f} s."
    )


if __name__ == "__main__":
    main()
