"""No files import each other in a circle. pyproject.toml holds the layers; this holds the files within them."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def imports_by_module():
    """Imports inside functions, and those for types alone, count too."""
    graph = grimp.build_graph("sigma_nb", cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def test_there_is_no_circle_of_imports():
    assert len(list(TopologicalSorter(imports_by_module()).static_order())) > 100


def test_a_circle_would_be_seen():
    imports = imports_by_module()
    imports["sigma_nb.algebra.model.value"].add("sigma_nb.algebra.engine.product")
    with pytest.raises(CycleError):
        TopologicalSorter(imports).prepare()
