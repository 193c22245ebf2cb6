import os
import subprocess
import sys

import pytest


def python(*arguments, **env):
    done = subprocess.run(
        [sys.executable, *arguments], env={**os.environ, **env}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_no_kernel_reads_or_writes_out_of_bounds():
    """Runs the kernels' own tests again. Without optimizing, they compile much sooner."""
    chosen = "awkward or any_small or follow or trace or shortcuts or afresh or stopped_before"
    chosen += " or reach_and_curve"
    files = ["tests/cascade", "tests/methods", "tests/campaigns", "tests/studies/test_models.py"]
    arguments = ["-m", "pytest", "-q", "-p", "no:cacheprovider", *files, "-k", chosen]
    assert " passed" in python(*arguments, NUMBA_BOUNDSCHECK="1", NUMBA_OPT="0")


def test_kernels_first_used_on_many_threads_each_get_their_own_folder(tmp_path):
    for number in range(8):
        body = f"@kernel\ndef value():\n    return {number}\n"
        (tmp_path / f"m{number}.py").write_text(f"from hdpso_core.compiled import kernel\n{body}")
    script = """
import importlib, numba, sys
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-6)
before = numba.config.CACHE_DIR
def folder(number):
    return importlib.import_module(f"m{number}").value.stats.cache_path
folders = set(ThreadPoolExecutor(8).map(folder, range(8)))
depths = {each.count("/kernels/") for each in folders}
print(len(folders), depths, numba.config.CACHE_DIR == before)
"""
    cache = str(tmp_path.parent / "cache")
    assert python("-c", script, PYTHONPATH=str(tmp_path), NUMBA_CACHE_DIR=cache) == "8 {1} True\n"


@pytest.fixture
def module(tmp_path):
    def write(name, body):
        header = "from hdpso_core.compiled import kernel\n"
        (tmp_path / f"{name}.py").write_text(header + body)

    write("outer", "from inner import inner\n@kernel\ndef outer():\n    return inner() + 1\n")
    return write


def test_a_change_in_an_imported_kernel_is_never_served_from_the_cache(module, tmp_path):
    env = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for value in (1, 20):
        module("inner", f"@kernel\ndef inner():\n    return {value}\n")
        assert python("-c", "import outer; print(outer.outer())", **env) == f"{value + 1}\n"
    assert list((tmp_path / "cache").rglob("*.nbc"))


def test_kernels_run_where_no_cache_can_be_written(module, tmp_path):
    module("inner", "@kernel\ndef inner():\n    return 1\n")
    (tmp_path / "__pycache__").touch()
    env = {"PYTHONPATH": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "__pycache__")}
    assert python("-c", "import outer; print(outer.outer())", **env) == "2\n"


SPOILING = """
import errno, os, pathlib, numba
from hdpso_core.compiled import kernel
from inner import inner as first

def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")

def at_next_start(*arguments):
    "The answers, and how many of them came from the cache."
    again = kernel(first.py_func)
    return [again(each) for each in arguments], sum(again.stats.cache_hits.values())

assert at_next_start(1, 0.5) == ([2, 1.5], 0)
for kind in "nbi", "nbc":
    for spoil in (lambda b: b[:9], lambda b: b[:-40], lambda b: b"", lambda b: bytes(len(b))):
        for path in pathlib.Path(first.stats.cache_path).glob(f"*.{kind}"):
            path.write_bytes(spoil(path.read_bytes()))
        assert at_next_start(0.5, 1) == ([1.5, 2], 0)
        assert at_next_start(1, 0.5) == ([2, 1.5], 2)

# The disk fills between the index and the code, which must not leave old code under a new name.
next(pathlib.Path(first.stats.cache_path).glob("*.nbi")).unlink()
replace = os.replace
os.replace = lambda a, b: full() if b.endswith("nbc") else replace(a, b)
assert at_next_start(1) == ([2], 0)
os.replace = full
assert at_next_start(1) == ([2], 0)
os.replace = replace
assert at_next_start(1, 0.5) == ([2, 1.5], 0)
assert at_next_start(1, 0.5) == ([2, 1.5], 2)
"""


def test_a_damaged_cache_or_a_full_disk_only_costs_compiling_again(module, tmp_path):
    module("inner", "@kernel\ndef inner(x):\n    return x + 1\n")
    python("-c", SPOILING, PYTHONPATH=str(tmp_path), NUMBA_CACHE_DIR=str(tmp_path / "cache"))


def test_kernels_run_on_a_numba_without_the_private_names_that_we_use(module, tmp_path):
    module("inner", "@kernel\ndef inner():\n    return 1\n")
    script = """
from numba.core import cpu, dispatcher
del cpu._options_mixin._nrt
dispatcher.Dispatcher.enable_caching = lambda self: self._no_such_cache
import outer
print(outer.outer(), "_nrt" in outer.outer.targetoptions)
"""
    assert python("-c", script, PYTHONPATH=str(tmp_path)) == "2 False\n"
