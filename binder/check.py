"""Run every notebook in a folder top to bottom, and fail if one is too slow or too large for Binder."""

from __future__ import annotations

import subprocess
import sys
import time
from pathlib import Path

MOST_SECONDS = 30
MOST_BYTES = 10**9

# A process of its own for each notebook, so that the peak among its children is that of one kernel.
_RUN = """
import resource, sys, nbclient, nbformat
nbclient.execute(nbformat.read(sys.argv[1], 4), cwd=sys.argv[2], timeout=int(sys.argv[3]))
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def fits(path: Path, folder: Path) -> bool:
    start = time.monotonic()
    run = subprocess.run(
        [sys.executable, "-c", _RUN, path, path.parent, str(MOST_SECONDS)], capture_output=True, text=True
    )
    seconds, name = time.monotonic() - start, str(path.relative_to(folder))
    if run.returncode:
        print(f"{name} failed:\n{run.stderr}", flush=True)
        return False
    peak = int(run.stdout.split()[-1])
    faults = [f"over {MOST_SECONDS} s"] * (seconds > MOST_SECONDS) + ["over 1 GB"] * (peak > MOST_BYTES)
    print(f"{name:36}{seconds:5.1f} s {peak / 1e6:6.0f} MB  {', '.join(faults)}".rstrip(), flush=True)
    return not faults


def main(folder: Path) -> int:
    paths = [path for path in sorted(folder.rglob("*.ipynb")) if ".ipynb_checkpoints" not in path.parts]
    if not paths:
        print(f"{folder} holds no notebook")
    results = [fits(path, folder) for path in paths]
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
