import inspect
import subprocess
import sys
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
