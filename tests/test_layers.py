"""Imports point one way. `import`, `cimport` and `include` all count, in sources and in stubs."""

import graphlib
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "mga"
pytestmark = pytest.mark.skipif(not PACKAGE.exists(), reason="needs the sources")

#: From the bottom up, as in docs/architecture.md. A part may use only itself and those before it.
LAYERS = [
    "_version",
    "_built",
    "_compat",
    "_base",
    "_evaluators",
    "_core",
    "_problem",
    "_solution",
    "_search.runtime",
    "_search.local",
    "_search.genetic",
    "_search.exact",
    "_search.construct",
    "_search.critic",
    "_search.beam",
    "_search.tour",
    "_search.timetable",
    "_search.listing",
    "_search",
    "_methods",
    "_api",
    "capi",
    "native",
    "operators",
    "pymoo",
    "_readers",
    "_writers",
    "plot",
    "bench",
    "_cli",
    "__main__",
]
SUFFIXES = (".py", ".pyi", ".pyx", ".pxd", ".pxi")
_FROM = re.compile(r"^ *from (\.*[\w.]*) c?import (\([^)]*\)|.*)", re.M)
_PLAIN = re.compile(r"^ *c?import ([\w., ]+)", re.M)
_INCLUDE = re.compile(r'^ *include "(.*)"', re.M)
_PROSE = re.compile(r'"""[\s\S]*?"""|#.*')


def module_of(path, package):
    """A module's .pyx, .pxd and .pyi are one node, and each included file is another."""
    name = ".".join(path.resolve().relative_to(package.resolve().parent).with_suffix("").parts)
    return name + "_pxi" if path.suffix == ".pxi" else name.removesuffix(".__init__")


def imports(package):
    """{module: the package's modules that it uses}."""
    paths = [path for path in package.rglob("*") if path.suffix in SUFFIXES]
    graph = {module_of(path, package): set() for path in paths}
    for path in paths:
        text = _PROSE.sub("", path.read_text(encoding="utf-8"))
        used = {module_of(path.parent / name, package) for name in _INCLUDE.findall(text)}
        used |= {name.split()[0] for names in _PLAIN.findall(text) for name in names.split(",")}
        for source, names in _FROM.findall(text):
            assert not source.startswith("."), f"{path} has a relative import"
            for name in re.findall(r"(?<!as )\b\w+|\*", names):
                used.add(f"{source}.{name}" if f"{source}.{name}" in graph else source)
        graph[module_of(path, package)] |= used & graph.keys()
    # A package's __init__ gathers its modules' names, and they may import one another through it.
    return {module: used - {module} for module, used in graph.items()}


def layer(module):
    return next(i for i, name in enumerate(LAYERS) if f"{module}.".startswith(f"mga.{name}."))


def test_imports_point_down():
    graph = imports(PACKAGE)
    del graph["mga"]
    upward = [
        (module, other)
        for module, used in graph.items()
        for other in used
        if other == "mga" or layer(other) > layer(module)
    ]
    assert upward == []


def test_imports_form_no_circle():
    graph = imports(PACKAGE)
    assert set(graphlib.TopologicalSorter(graph).static_order()) == graph.keys()


def test_a_circle_through_cimport_and_include_is_seen(tmp_path):
    (package := tmp_path / "mga").mkdir()
    (package / "a.pyx").write_text('include "b.pxi"\n')
    (package / "b.pxi").write_text("from mga cimport (\n    c,\n)\n")
    (package / "c.pxd").write_text("cimport mga.d\n")
    (package / "d.py").write_text("def late():\n    from mga.a import name\n")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports(package)).prepare()


def test_a_circle_that_is_only_for_types_is_seen(tmp_path):
    (package := tmp_path / "mga").mkdir()
    (package / "a.py").write_text("from mga.b import B\n")
    (package / "b.py").write_text("if TYPE_CHECKING:\n    from mga.a import A\n")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports(package)).prepare()
