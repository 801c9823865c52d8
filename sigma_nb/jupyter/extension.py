"""Loading into an IPython shell."""

from __future__ import annotations

from typing import Any

from IPython import get_ipython

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.catalogue import add_catalogue
from sigma_nb.jupyter.completion import add_completion
from sigma_nb.jupyter.help import add_help
from sigma_nb.jupyter.magics import SigmaMagics
from sigma_nb.jupyter.notebook import Notebook
from sigma_nb.language.session import Session


def load(shell: Any) -> Notebook:
    """The shell's notebook, which is made the first time."""
    if (loaded := shell.magics_manager.registry.get(SigmaMagics.__name__)) is not None:
        return loaded.notebook
    notebook = Notebook(shell)
    shell.register_magics(SigmaMagics(notebook))
    shell.user_ns.setdefault("sigma", notebook.session)
    add_completion(shell, notebook.session)
    add_help(shell, notebook.session)
    add_catalogue(shell)
    return notebook


def current_session() -> Session:
    """The session that this notebook's sigma cells run in."""
    shell = get_ipython()
    if shell is None:
        raise SigmaError("there is no notebook here; make a session of your own with sigma_nb.Session()")
    return load(shell).session
