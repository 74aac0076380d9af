"""The package's names load one at a time, and type checkers see the same ones."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

import linerplan


def imported_for_type_checkers():
    tree = ast.parse(Path(linerplan.__file__).read_text(encoding="utf-8"))
    block = next(node for node in tree.body if isinstance(node, ast.If))
    return {name.asname: line.module for line in block.body for name in line.names}


def test_type_checkers_see_every_public_name():
    assert sorted(imported_for_type_checkers()) == linerplan.__all__ == dir(linerplan)


@pytest.mark.parametrize(("name", "home"), imported_for_type_checkers().items())
def test_a_name_imports_only_the_module_that_defines_it(name, home, monkeypatch):
    asked = []
    monkeypatch.setattr(linerplan, "import_module", lambda m: asked.append(m) or import_module(m))
    assert linerplan.__getattr__(name) is getattr(import_module(home), name)
    assert asked == [home]


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="has no attribute 'plot'"):
        _ = linerplan.plot
