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
    chosen = "awkward or any_small or follows or trace or shortcuts or afresh or stopped_before"
    files = ["tests/cascade/test_kernels.py", "tests/methods", "-k", chosen]
    assert " passed" in python(
        "-m", "pytest", "-q", "-p", "no:cacheprovider", *files, NUMBA_BOUNDSCHECK="1"
    )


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
