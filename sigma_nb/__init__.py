"""Exact algebra of 10D chiral sigma matrices and of Dirac matrices, for Jupyter, Python and the shell."""

from typing import Any

from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.language.results import Expression, Result
from sigma_nb.language.session import Session
from sigma_nb.limits import Limits
from sigma_nb.version import __version__

__all__ = ["Expression", "LimitError", "Limits", "Result", "Session", "SigmaError", "__version__"]


def load_ipython_extension(shell: Any) -> None:
    """What `%load_ext sigma_nb` calls."""
    from sigma_nb.jupyter.extension import load
    from sigma_nb.teaching.magic import register

    load(shell)
    register(shell)
