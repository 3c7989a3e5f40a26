"""Compiling the kernels: the checked build, and systems that get in the way."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
import pytest

from gamshen._search import cache
from gamshen._search.encoding.problem import encode
from gamshen._search.evolution import chain
from gamshen._search.kernels.compiler.jit import OPTIONS, kernel
from gamshen._search.kernels.compiler.pointers import as_pointers
from gamshen._search.plans.starts import utilities_only

from ..generate import random_case

ROOT = Path(__file__).parents[2]


class Pair(NamedTuple):
    source: Any
    target: Any


@kernel
def copy_item(pair, i, j):
    pair.target[j] = pair.source[i]


def test_a_checked_table_refuses_every_index_outside_it(monkeypatch):
    monkeypatch.setattr(cache, "CHECKS_INDEXES", True)
    copy = numba.njit(**OPTIONS)(lambda pair, i, j: copy_item(as_pointers(pair), i, j))
    pair = Pair(np.arange(3.0), np.zeros(2))
    copy(pair, 2, 1)
    for i, j in ((3, 0), (-1, 0), (1, 2), (1, -1)):
        with pytest.raises(IndexError, match="copy_item"):
            copy(pair, i, j)
    assert pair.target.tolist() == [0.0, 2.0]


@pytest.mark.skipif(not cache.CHECKS_INDEXES, reason="needs GAMSHEN_CHECK_INDEXES=1")
def test_the_checked_build_catches_a_table_that_is_too_short(monkeypatch):
    allocate = chain.allocate
    monkeypatch.setattr(chain, "allocate", lambda *a, **k: (s := allocate(*a, **k))._replace(rows=s.rows[:2]))
    problem = encode(random_case(0), "joint")
    with pytest.raises(IndexError, match="outside its table"):
        chain.Chain(problem, utilities_only(problem))


def prepared(before="", **environment):
    code = (
        f"{before}\nfrom gamshen import SolverError\nfrom gamshen._search.compiling import prepare\n"
        "try: prepare(print); import numba; print('ready', numba.config.DISABLE_JIT)\n"
        "except SolverError as refusal: print(refusal)"
    )
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=ROOT, env=os.environ | environment, text=True)


def test_the_kernels_run_where_the_user_has_switched_numba_off():
    assert prepared(NUMBA_DISABLE_JIT="1").split() == ["ready", "1"]


def test_a_numba_without_the_parts_that_the_kernels_use_is_named():
    refusal = prepared("import numba.core.codegen as part; del part.JITCodeLibrary")
    assert "cannot be compiled here (ImportError" in refusal
    assert "pip install" in refusal


def test_a_folder_that_may_not_be_written_is_tried_only_once(monkeypatch, tmp_path):
    """As on Windows, where the folder looks writable and each attempt is refused."""
    attempts, real_open = [], os.open

    def refusing(path, *rest):
        if tmp_path / "locked" in Path(path).parents:
            attempts.append(path)
            raise PermissionError
        return real_open(path, *rest)

    monkeypatch.setattr(os, "open", refusing)
    monkeypatch.setattr(tempfile, "TemporaryFile", None)
    monkeypatch.setenv("GAMSHEN_CACHE_DIR", str(tmp_path / "locked"))
    assert tmp_path not in cache.cache_directory.__wrapped__().parents
    assert len(attempts) == 1
