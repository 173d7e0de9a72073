import ast
import inspect
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import nx_multiplex_gf as mx

HEAVY = [
    "igraph",
    "pymnet",
    "pandas",
    "sklearn",
    "pynndescent",
    "matplotlib",
    "joblib",
    "PIL",
    "hypothesis",
    "pooch",
    "rdata",
]
FUNCTIONS = [name for name in mx.__all__ if inspect.isfunction(getattr(mx, name))]


def test_import_and_detection_load_no_library_that_they_do_not_need():
    code = f"""
import sys
import nx_multiplex_gf as mx
assert "numba" not in sys.modules
mx.mpbtv_communities(mx.datasets.florentine_families())
print([name for name in {HEAVY} if name in sys.modules])
"""
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert result.stdout == "[]\n"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_public_functions_have_an_example(name):
    assert ">>>" in getattr(mx, name).__doc__


def test_the_reference_lists_every_public_name():
    reference = (Path(__file__).parent.parent / "docs" / "api.md").read_text("utf-8")
    assert [name for name in mx.__all__ if f"::: nx_multiplex_gf.{name}\n" not in reference] == []


def test_every_library_that_is_imported_is_declared():
    root = Path(__file__).parents[1]
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = project["dependencies"] + extras["dask"] + extras["parquet"] + extras["test"]
    declared = {re.match(r"[\w-]+", each)[0].lower() for each in wanted}
    sources = (path.read_text("utf-8") for path in (root / "nx_multiplex_gf").rglob("*.py"))
    imported = {
        (node.module if isinstance(node, ast.ImportFrom) else node.names[0].name).split(".")[0]
        for source in sources
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    names = {"PIL": "pillow", "sklearn": "scikit-learn", "dateutil": "python-dateutil"}
    names["cloudpickle"] = "dask"  # which is only used with it
    others = imported - {*sys.stdlib_module_names, "nx_multiplex_gf"}
    assert "llvmlite" in others and {names.get(name, name) for name in others} <= declared
