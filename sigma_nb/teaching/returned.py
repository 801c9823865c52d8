"""Finding each student's notebook in a folder of returned work."""

from __future__ import annotations

import os
from pathlib import Path

from sigma_nb.errors import SigmaError

_LITTER = frozenset({"__MACOSX", "Thumbs.db", "desktop.ini"})


def work_by_student(folder: Path, source: Path) -> dict[str, list[Path]]:
    """The files and subfolders that bear each student's name."""
    if not folder.is_dir():
        raise SigmaError(f"{folder} is not a folder")
    work: dict[str, list[Path]] = {}
    for entry in sorted(folder.iterdir()):
        # Unlike Path.resolve, realpath does not raise on a link that loops.
        if _is_work(entry.name) and os.path.realpath(entry) != os.path.realpath(source):
            work.setdefault(entry.stem if _is_notebook(entry.name) else entry.name, []).append(entry)
    if not work:
        raise SigmaError(f"{folder} holds nothing to mark")
    return work


def notebook_among(entries: list[Path], name: str) -> Path:
    """A student's one notebook. Of several in a folder, that with the source's name is meant."""
    found = [path for entry in entries for path in (_notebooks_in(entry, name) if os.path.isdir(entry) else [entry])]
    if len(found) == 1:
        return found[0]
    if found and len(entries) > 1:
        raise SigmaError(f"both {' and '.join(entry.name for entry in entries)} bear this name; leave one")
    raise SigmaError(f"it holds {len(found)} notebooks; leave one, or call just one {name}")


def _notebooks_in(folder: Path, name: str) -> list[Path]:
    found: list[Path] = []
    for parent, folders, files in os.walk(folder):
        folders[:] = filter(_is_work, folders)
        found += [Path(parent, file) for file in files if _is_work(file) and _is_notebook(file)]
    return [path for path in found if path.name == name] or found


def _is_work(name: str) -> bool:
    return not (name.startswith(".") or name in _LITTER)


def _is_notebook(name: str) -> bool:
    return name.lower().endswith(".ipynb")
