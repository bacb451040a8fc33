"""No module of the board's imports itself by way of others, even from inside a function."""

import grimp


def test_the_library_has_no_circle():
    graph = grimp.build_graph("leadline", exclude_type_checking_imports=True, cache_dir=None)
    assert "leadline.protection" in graph.find_modules_directly_imported_by("leadline.limits")
    for module in graph.modules:
        for imported in graph.find_modules_directly_imported_by(module):
            assert not graph.find_shortest_chain(imported, module)
