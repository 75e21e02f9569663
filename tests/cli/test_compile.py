"""After `fga-deap compile`, nothing compiles."""

import ast
import os
import subprocess
import sys
from collections import defaultdict

import pytest
from click.testing import CliRunner

from fga_deap.cli import main
from fga_deap.experiments import rehearsal
from tests.parallel.programs import ROOT


def test_it_runs_each_part_and_names_the_folder(monkeypatch):
    done = []
    monkeypatch.setattr(rehearsal, "PARTS", {name: lambda name=name: done.append(name) for name in "ab"})
    outcome = CliRunner().invoke(main, ["compile"])
    assert (done, outcome.stderr) == (["a", "b"], "1/2 a\n2/2 b\n")
    assert os.path.isdir(outcome.stdout.removeprefix("The compiled code is under ").strip())


def test_it_refuses_a_folder_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    done = python(tmp_path / "file" / "cache", "-m", "fga_deap", "compile")
    assert (done.returncode, "NUMBA_CACHE_DIR names a folder that cannot" in done.stderr) == (2, True)


def python(cache, *arguments):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    return subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=environment, capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    done = python(folder := tmp_path_factory.mktemp("cache"), "-m", "fga_deap", "compile")
    assert done.returncode == 0, done.stderr
    return folder


def unreached(stored):
    """The kernels that are neither among the `stored` files nor called by another kernel."""
    kernels, called = defaultdict(set), set()
    for path in (ROOT / "fga_deap").rglob("*.py"):
        for node in ast.parse(path.read_text("utf-8")).body:
            if any(ast.unparse(mark).endswith("kernel") for mark in getattr(node, "decorator_list", ())):
                kernels[path.stem].add(node.name)
                called |= {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
    names = {f"{module}.{name}" for module, own in kernels.items() for name in own - called}
    return names - {".".join(path.name.split(".")[:2]) for path in stored}


@pytest.mark.slow
def test_it_reaches_every_kernel(cache):
    assert unreached(cache.rglob("*.nbc")) == set()


@pytest.mark.slow
def test_other_problems_then_compile_nothing(cache):
    before = set(cache.rglob("*.nbc"))
    done = python(cache, "-m", "tests.cli.assorted")
    assert done.returncode == 0, done.stderr
    assert sorted(path.name for path in set(cache.rglob("*.nbc")) - before) == []
