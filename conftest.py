"""What the tests and the docstring examples share."""

import os
from pathlib import Path

import matplotlib
import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import nx_multiplex_gf as mx

matplotlib.use("Agg")
if _folder := os.environ.get("NX_MULTIPLEX_GF_DATA"):  # tests change their working folder
    os.environ["NX_MULTIPLEX_GF_DATA"] = str(Path(_folder).expanduser().resolve())

# No deadline: the first example of a run may wait for Numba to compile.
_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **_common)
settings.register_profile("long", max_examples=2000, derandomize=False, **_common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True, scope="session")
def _names_for_docstrings(doctest_namespace):
    doctest_namespace.update(mx=mx, nx=nx, np=np)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of published networks; docs/data.md says where to get them."""
    folder = os.environ.get("NX_MULTIPLEX_GF_DATA")
    if not folder:
        pytest.skip("NX_MULTIPLEX_GF_DATA is not set")
    return Path(folder)


@pytest.fixture(autouse=True)
def _no_example_downloads(request):
    if isinstance(request.node, pytest.DoctestItem) and ".datasets.published." in request.node.name:
        request.getfixturevalue("data_dir")
