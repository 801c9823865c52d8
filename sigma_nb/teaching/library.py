"""The worksheets that come with the package, and copying them to a folder of the user's."""

from __future__ import annotations

from pathlib import Path

from sigma_nb.errors import SigmaError

TOUR, PAPER = "1-tour.ipynb", "2-paper.ipynb"


def shipped_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if (folder / TOUR).is_file():
            return folder
    raise SigmaError("this installation of sigma_nb has no notebooks; install it again")


def copy_notebooks(folder: Path) -> tuple[list[Path], list[Path]]:
    """The notebooks that were copied, and those that were there already and are left alone."""
    shipped = shipped_folder()
    copied: list[Path] = []
    kept: list[Path] = []
    for original in sorted([*shipped.glob("*.ipynb"), *shipped.glob("source/*.ipynb")]):
        copy, data = folder / original.relative_to(shipped), original.read_bytes()
        try:
            copy.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SigmaError(f"cannot make the folder {copy.parent}: {error.strerror}") from None
        (copied if write_new(copy, data) else kept).append(copy)
    return copied, kept


def write_new(path: Path, data: bytes) -> bool:
    """False, and nothing is written, if anything has that name."""
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(data)
    except BaseException:
        path.unlink()  # half a notebook would be taken for the user's work next time
        raise
    return True
