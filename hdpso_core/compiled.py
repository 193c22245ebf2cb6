"""How inner loops are compiled: without the GIL, and cached on disk where that is possible."""

import hashlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted

from hdpso_core.locations import kernel_folder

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
_SETTING_THE_FOLDER = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. It skips the reference counting of arrays."""
    return _cached(function, **_UNCOUNTED)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays or lists. Plain loops compile much faster than NumPy."""
    return _cached(function)


def inner_kernel(function: Function) -> Function:
    """Compile a `kernel` that Python never calls, in half the time. Its callers cache its code."""
    return cast(Function, _jit(no_cpython_wrapper=True, **_UNCOUNTED)(function))


def inline_kernel(function: Function) -> Function:
    """Compile a small `inner_kernel` into its callers, which spares handing over its arrays."""
    return cast(Function, _jit(no_cpython_wrapper=True, forceinline=True, **_UNCOUNTED)(function))


def _jit(**options: bool) -> Any:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)


def _cached(function: Function, **options: bool) -> Function:
    compiled = _jit(**options)(function)
    if hasattr(compiled, "_cache"):
        compiled._cache = _ForgivingCache(compiled)
    else:  # `_cache` is private. A Numba without it caches in its own way.
        _enable_caching(compiled)
    return cast(Function, compiled)


def _enable_caching(compiled: Any) -> None:
    """Numba takes a kernel's folder from one global setting, so threads must take turns."""
    with _SETTING_THE_FOLDER:
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(kernel_folder(usual) / _fingerprint(compiled.__module__))
        try:
            # Where no folder can be written, every start compiles.
            with suppress(RuntimeError, OSError, AttributeError):
                compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual


class _ForgivingCache:
    """Numba's cache of one kernel, but a damaged file or a full disk only costs compiling again.

    It is opened when it is first needed, as most programs use few of the kernels.
    """

    def __init__(self, compiled: Any) -> None:
        self._compiled, self._no_cache = compiled, compiled._cache

    @cached_property
    def _numbas(self) -> Any:
        _enable_caching(self._compiled)
        opened, self._compiled._cache = self._compiled._cache, self
        return self._no_cache if opened is self else opened

    def __getattr__(self, name: str) -> Any:
        return getattr(self._numbas, name)

    def load_overload(self, *arguments: Any) -> Any:
        with self._forgiving():
            return self._numbas.load_overload(*arguments)

    def save_overload(self, *arguments: Any) -> None:
        from filelock import FileLock  # It is slow to import, and only compiling needs it.

        if folder := self._numbas.cache_path:
            # Two processes could otherwise give one file's name to the code for different types.
            with self._forgiving(), FileLock(Path(folder) / "saving.lock"):
                self._numbas.save_overload(*arguments)

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except Exception:  # Unpickling a damaged file can raise anything.
            # All its files go, or a new index could point at another signature's old code.
            files = f"*.{self._compiled.__name__}-*.nb[ci]"
            with suppress(OSError):
                for path in Path(self._numbas.cache_path).glob(files):
                    path.unlink()


@cache
def _fingerprint(module_name: str) -> str:
    """The name of a module's cache. Numba alone would miss a change in an imported kernel."""
    module = sys.modules[module_name]
    imported = {value.__module__ for value in vars(module).values() if is_jitted(value)}
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    digest.update(str(numba.config.BOUNDSCHECK).encode())
    for name in sorted(imported - {module_name}):
        digest.update(_fingerprint(name).encode())
    return digest.hexdigest()[:16]
