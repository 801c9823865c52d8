"""Exact algebra of 10D chiral sigma matrices and of Dirac matrices, for Jupyter, Python and the shell."""

from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.language.results import Expression, Result
from sigma_nb.language.session import Session
from sigma_nb.limits import Limits
from sigma_nb.version import __version__

__all__ = ["Expression", "LimitError", "Limits", "Result", "Session", "SigmaError", "__version__"]
