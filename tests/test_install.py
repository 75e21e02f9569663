"""pip installs the package into an empty environment, where it works without the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.base.test_compiler import add_kernels
from tests.parallel.programs import ROOT

pytestmark = pytest.mark.install

# Root ignores permissions only through this capability.
WITHOUT_PRIVILEGE = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


@pytest.fixture
def run(tmp_path):
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "NUMBA", "GIT_DIR"))
    }

    def run(*command, status=0, **variables):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment | variables, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def environment(run, tmp_path):
    folder = tmp_path / "environment"
    run(sys.executable, "-m", "venv", folder)
    yield folder
    run("chmod", "-R", "u+w", folder)
    shutil.rmtree(folder)  # half a gigabyte


@pytest.fixture
def source(tmp_path):
    """A copy of what the build reads, so that uncommitted changes are tested too."""
    folder = tmp_path / "source"
    shutil.copytree(ROOT / "fga_deap", folder / "fga_deap", ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md", ".gitignore":
        shutil.copy(ROOT / name, folder)
    return folder


def test_a_wheel_works_from_a_read_only_folder(run, environment, source, tmp_path):
    pip = environment / "bin" / "pip"
    run(pip, "wheel", "--no-deps", source)
    shutil.rmtree(source)
    run(pip, "install", "--no-compile", *tmp_path.glob("fga_deap-*.whl"))
    (package,) = environment.glob("lib/*/site-packages/fga_deap")
    (record,) = package.parent.glob("fga_deap-*.dist-info/RECORD")
    installed = {line.split("/")[0] for line in record.read_text().splitlines()}
    assert installed == {"fga_deap", record.parent.name, ".."}
    assert (package / "py.typed").exists()

    run("chmod", "-R", "a-w", environment)
    user = WITHOUT_PRIVILEGE if os.geteuid() == 0 else []
    run(*user, "touch", package / "probe", status=1)
    command, cache = [*user, environment / "bin" / "fga-deap"], {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    run(*command, "generate", "knapsack", "-n", "20", "--seed", "1", "-o", "made.json", **cache)
    solve = "solve", "made.json", "--seed", "1", "--generations", "5", "--json"
    first, later = (run(*command, *solve, **cache) for _ in range(2))
    assert json.loads(first.stdout)["value"] == json.loads(later.stdout)["value"] > 0
    assert (first.stderr.count("compiling"), later.stderr) == (1, "")


def test_an_upgrade_reaches_kernels_whose_own_file_is_unchanged(run, source, tmp_path):
    site, call = tmp_path / "site", "from fga_deap.caller import outer; print(outer())"
    run(sys.executable, "-m", "venv", tmp_path / "tools")
    install = [tmp_path / "tools/bin/pip", "install", "--no-deps", "--no-compile", "-U", "--target", site]
    variables = {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for answer in 1, 2:
        add_kernels(source / "fga_deap", answer)
        run(*install, source)
        os.utime(site / "fga_deap" / "caller.py", (1e9, 1e9))  # as installers that keep dates leave it
        assert run(sys.executable, "-c", call, **variables).stdout == f"{answer}\n"


def test_a_git_url_works_without_the_extras(run, environment, source):
    git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for arguments in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]:
        run(*git, *arguments)
    run(environment / "bin" / "pip", "install", "--no-compile", f"git+{source.as_uri()}")
    command = environment / "bin" / "fga-deap"
    run(command, "generate", "knapsack", "--seed", "1", "-o", "made.json")
    # `fga` needs scikit-fuzzy, which does not declare its own dependencies.
    printed = run(command, "solve", "made.json", "--algorithm", "fga", "--generations", "1", "--json").stdout
    assert json.loads(printed)["generations"] == 1
    assert "extra plot" in run(command, "solve", "made.json", "--plot", "run.png", status=2).stderr
    assert "extra xlsx" in run(command, "solve", ROOT / "problems" / "projects.xlsx", status=2).stderr
