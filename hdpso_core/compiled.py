"""How inner loops are compiled: without the GIL, and cached on disk where that is possible."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted

from hdpso_core.locations import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for use inside kernels, where to a type checker every integer is an `int`.
int64 = cast(Callable[[Any], int], np.int64)
uint32 = cast(Callable[[Any], int], np.uint32)


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. It skips the reference counting of arrays."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile a small `kernel` into its callers, which spares handing over its many arrays."""
    return _compile(function, _nrt=False, forceinline=True)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays or lists. Plain loops compile much faster than NumPy."""
    return _compile(function)


def _compile(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(Path(usual or cache_folder()) / _fingerprint(function.__module__))
    try:
        compiled.enable_caching()
    except (RuntimeError, OSError):
        pass  # No folder can be written, so every start compiles.
    finally:
        numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


@cache
def _fingerprint(module_name: str) -> str:
    """Names a module's cache. Numba alone would miss a change in a kernel that it imports."""
    module = sys.modules[module_name]
    imported = {value.__module__ for value in vars(module).values() if is_jitted(value)}
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    digest.update(str(numba.config.BOUNDSCHECK).encode())
    for name in sorted(imported - {module_name}):
        digest.update(_fingerprint(name).encode())
    return f"kernels/{digest.hexdigest()[:16]}"
