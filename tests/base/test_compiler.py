"""The compiled cache, and life beside a user's own use of Numba."""

import gc
import os
import shutil
import subprocess
import sys

import numba
import pytest
from numba.core import event
from numba.core.caching import NullCache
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
    (stored,) = (tmp_path / "cache").rglob("*.nbc")
    for damaged in stored.read_bytes()[:100], stored.read_bytes().replace(b"ELF", b"ELK"):
        stored.write_bytes(damaged)
        assert python(tmp_path, call) == ("2", True)
    assert python(tmp_path, call) == ("2", False)


def test_a_cache_that_cannot_be_written_is_still_read(tmp_path):
    call = "from fga_deap.base.rng import mix, GOLDEN; print(mix(GOLDEN))"
    # Numba tries each folder with a temporary file, and root could write to any.
    read_only = """
import tempfile
def refuse(**_): raise PermissionError
tempfile.TemporaryFile = refuse
"""
    answer, compiled = python(tmp_path, call, PYTHONPATH=str(ROOT))
    assert (compiled, python(tmp_path, read_only + call, PYTHONPATH=str(ROOT))) == (True, (answer, False))


def test_a_kernel_that_others_call_is_compiled_once_and_still_serves_python():
    @compiler.kernel
    def doubled(number):
        return 2 * number

    @compiler.kernel
    def caller(number):
        return doubled(3) + doubled(4) + doubled(number=number)

    for function in doubled, caller:
        function._cache = NullCache()
    with event.install_recorder("numba:compile") as compiled:
        assert caller(5) == 24
    assert [each.data["dispatcher"].py_func for _, each in compiled.buffer if each.is_start] == [
        caller.py_func,
        doubled.py_func,
    ]
    assert (doubled(1.5), numba.njit(lambda: doubled(7))(), gc.isenabled()) == (3, 14, True)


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
