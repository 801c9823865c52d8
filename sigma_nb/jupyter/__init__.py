"""The notebook: magics, the sigma kernel, completion and the term picker."""

from sigma_nb.jupyter.extension import current_session
from sigma_nb.jupyter.outputs import register_view
from sigma_nb.jupyter.widgets import cell_text, widget_script

__all__ = ["cell_text", "current_session", "register_view", "widget_script"]
