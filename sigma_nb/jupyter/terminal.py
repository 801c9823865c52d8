"""The prompt that `sigma-nb` starts when it has no arguments."""

from __future__ import annotations

from typing import Any

from IPython.terminal.interactiveshell import TerminalInteractiveShell
from traitlets.config import Config

from sigma_nb.jupyter.shell import SigmaShell
from sigma_nb.version import __version__


class TerminalShell(SigmaShell, TerminalInteractiveShell):
    pass


def main() -> int:
    config = Config()
    config.HistoryManager.hist_file = ":memory:"  # IPython's own history is for Python
    config.TerminalInteractiveShell.confirm_exit = False
    config.TerminalInteractiveShell.term_title = False
    shell: Any = TerminalShell.instance(config=config)
    shell.extension_manager.load_extension("sigma_nb")
    print(f"sigma_nb {__version__}. Type ? for help, and exit or Ctrl-D to leave.")
    shell.mainloop()
    return 0
