"""The compiled cache, and life beside a user's own use of Numba."""

import os
import shutil
import subprocess
import sys

import numba
import pytest
from numba.experimental import jitclass

from fga_deap.base import compiler
from tests.parallel.programs import ROOT

CALLEE = "from fga_deap.base.compiler import kernel\n@kernel\ndef inner():\n    return {}\n"
CALLER = """from fga_deap.base.compiler import kernel
from fga_deap.callee import inner
@kernel
def outer():
    return inner()
"""


def add_kernels(package, answer):
    (package / "callee.py").write_text(CALLEE.format(answer))
    (package / "caller.py").write_text(CALLER)


def python(folder, code, **variables):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")} | variables
    done = subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), "compiling" in done.stderr


def test_the_cache_follows_other_files_and_survives_damage(tmp_path):
    package, call = tmp_path / "fga_deap", "from fga_deap.caller import outer; print(outer())"
    shutil.copytree(ROOT / "fga_deap", package, ignore=shutil.ignore_patterns("__pycache__"))
    add_kernels(package, 1)
    assert [python(tmp_path, call), python(tmp_path, call)] == [("1", True), ("1", False)]
    (package / "callee.py").write_text(CALLEE.format(2))
    assert python(tmp_path, call) == ("2", True)
    cut, flipped = (tmp_path / "cache").rglob("*.nbc")
    cut.write_bytes(cut.read_bytes()[:100])
    flipped.write_bytes(flipped.read_bytes().replace(b"ELF", b"ELK"))
    assert [python(tmp_path, call), python(tmp_path, call)] == [("2", True), ("2", False)]


def test_kernels_run_where_the_user_has_turned_numba_off(tmp_path):
    code = """
import numba, fga_deap as fga
print(sum(map(sum, fga.cxUniform([0] * 70, [1] * 70))), type(numba.njit(lambda: 0)).__name__)
"""
    assert python(tmp_path, code, NUMBA_DISABLE_JIT="1") == ("70 function", True)


@pytest.mark.parametrize("made_by", ["exec", "jitclass"])
def test_a_users_own_functions_compile_without_a_word(made_by, monkeypatch, caplog):
    monkeypatch.setattr(compiler._SAY_COMPILING, "said", False)

    class Box:
        def __init__(self):
            self.value = 7

    namespace = {}
    exec("def seven(): return 7", namespace)
    if made_by == "exec":
        assert numba.njit(namespace["seven"])() == 7
    else:
        assert jitclass([("value", numba.int64)])(Box)().value == 7
    assert caplog.text == ""
