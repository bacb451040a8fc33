"""No module of the board's imports itself by way of others, even from inside a function."""

import grimp
import pytest


@pytest.mark.parametrize("package", ["leadline", "firmware"])
def test_there_is_no_circle(package):
    graph = grimp.build_graph(package, exclude_type_checking_imports=True, cache_dir=None)
    assert graph.count_imports() > 50
    for module in graph.modules:
        for imported in graph.find_modules_directly_imported_by(module):
            assert not graph.find_shortest_chain(imported, module)
