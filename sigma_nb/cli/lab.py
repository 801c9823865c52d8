"""`sigma-nb lab`: the worksheets, in a folder of the user's, in JupyterLab."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from sigma_nb.errors import SigmaError
from sigma_nb.teaching.library import PAPER, TOUR, copy_notebooks

_DEFAULT_FOLDER = "sigma-notebooks"


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "lab",
        help="copy the worksheets to a folder, and open the tour in JupyterLab",
        usage="%(prog)s [FOLDER] [--paper] [JUPYTERLAB OPTIONS]",
        description=f"Copy the worksheets to FOLDER (default: {_DEFAULT_FOLDER}), and open the tour in JupyterLab. "
        "--paper opens the paper's worked example instead. "
        "No file is overwritten. Options such as --no-browser and --port=8890 go to JupyterLab.",
        add_help=False,
        prefix_chars="\0",  # so that argparse leaves JupyterLab's options alone, even with no FOLDER before them
    )
    parser.add_argument("words", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    parser.set_defaults(run=run, print_help=parser.print_help)


def run(arguments: argparse.Namespace) -> int:
    options = list(arguments.words)
    if {"-h", "--help"}.intersection(options):
        arguments.print_help()
        return 0
    folder = Path(options.pop(0) if options and not options[0].startswith("-") else _DEFAULT_FOLDER).expanduser()
    if find_spec("jupyterlab") is None:
        raise SigmaError('JupyterLab is not installed; install sigma_nb with its lab extra, as in pip install ".[lab]"')
    copied, kept = copy_notebooks(folder)
    print(f"{folder.resolve()}: {len(copied)} copied, {len(kept)} already there and left alone", flush=True)
    command = [
        *(sys.executable, "-m", "jupyterlab"),
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{PAPER if '--paper' in options else TOUR}",
        *(option for option in options if option not in ("--", "--paper")),
    ]
    if os.name != "posix":
        return subprocess.call(command)
    os.execv(sys.executable, command)  # Ctrl-C and signals then reach JupyterLab itself
