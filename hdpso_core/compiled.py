"""How inner loops are compiled: without the GIL, and cached on disk where that is possible."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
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
uint64 = cast(Callable[[Any], int], np.uint64)


def _numba_takes(option: str) -> bool:
    try:
        return hasattr(numba.njit(lambda: None).targetdescr.options, option)
    except AttributeError:
        return False


# The option is private. Without it, kernels give the same answers, more slowly.
_UNCOUNTED = {"_nrt": False} if _numba_takes("_nrt") else {}


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. It skips the reference counting of arrays."""
    return _compile(function, **_UNCOUNTED)


def inline_kernel(function: Function) -> Function:
    """Compile a small `kernel` into its callers, which spares handing over its many arrays."""
    return _compile(function, **_UNCOUNTED, forceinline=True)


def inner_kernel(function: Function) -> Function:
    """Compile a `kernel` that only kernels call, in half the time. Its callers cache its code."""
    return cast(Function, _jit(no_cpython_wrapper=True, **_UNCOUNTED)(function))


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays or lists. Plain loops compile much faster than NumPy."""
    return _compile(function)


def _jit(**options: bool) -> Any:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)


def _compile(function: Function, **options: bool) -> Function:
    compiled = _jit(**options)(function)
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(Path(usual or cache_folder()) / _fingerprint(function.__module__))
    try:
        compiled.enable_caching()
        compiled._cache = _ForgivingCache(compiled._cache, function.__name__)
    except (RuntimeError, OSError):
        pass  # No folder can be written, so every start compiles.
    except AttributeError:
        pass  # `_cache` is private. A Numba without it caches in its own way.
    finally:
        numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


class _ForgivingCache:
    """Numba's cache of one kernel, but a damaged file or a full disk only costs compiling again."""

    def __init__(self, numbas: Any, name: str) -> None:
        self._numbas, self._name = numbas, name

    def __getattr__(self, name: str) -> Any:
        return getattr(self._numbas, name)

    def load_overload(self, *arguments: Any) -> Any:
        return self._tried(self._numbas.load_overload, arguments)

    def save_overload(self, *arguments: Any) -> None:
        self._tried(self._numbas.save_overload, arguments)

    def _tried(self, action: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            return action(*arguments)
        except Exception:  # Unpickling a damaged file can raise anything.
            # All its files go, or a new index could point at another signature's old code.
            with suppress(OSError):
                for path in Path(self._numbas.cache_path).glob(f"*.{self._name}-*.nb[ci]"):
                    path.unlink()
            return None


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
