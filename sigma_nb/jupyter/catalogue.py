"""The catalogue in a notebook: its widget, and a magic that puts an entry into a cell."""

from __future__ import annotations

from typing import Any

from IPython.core.magic import Magics, line_magic, magics_class, no_var_expand

from sigma_nb.jupyter.outputs import register_view
from sigma_nb.jupyter.widgets import cell_text
from sigma_nb.language.builtins.catalogue import Matches, dimension_warning, matches
from sigma_nb.language.session import Session


@magics_class
class CatalogueMagics(Magics):
    @no_var_expand
    @line_magic
    def sigma_catalogue(self, line: str) -> Matches | None:
        """`%sigma_catalogue fierz-8` puts that identity into a new cell. A search with several results lists them."""
        found = matches(line.strip().strip("\"'"))
        assert self.shell is not None
        notebook = self.shell.magics_manager.registry["SigmaMagics"].notebook
        if warning := dimension_warning(notebook.session.state.dimension):
            notebook.outputs.note(warning)
        if len(found) > 1:
            return found
        self.shell.set_next_input(cell_text(found.entries[0].source))
        return None


def _view(found: Matches, session: Session) -> Any:
    from sigma_nb.jupyter.catalogue_widget import CatalogueWidget  # ipywidgets takes long to import

    return CatalogueWidget(found.query)


def add_catalogue(shell: Any) -> None:
    shell.register_magics(CatalogueMagics)
    register_view(Matches, _view)
