"""Imports run in no circle."""

from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_by_way_of_others():
    """Imports inside functions count too. The linter's contracts see only the order of packages."""
    graph = grimp.build_graph("linerplan", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert "linerplan.plan.result" in imports["linerplan.plan.types"]
    # A circle raises CycleError, which names its modules.
    assert set(TopologicalSorter(imports).static_order()) == graph.modules
