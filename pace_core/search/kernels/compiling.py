"""How kernels are compiled and cached."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import types
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Counting references to arrays that outlive every call would cost more than the search itself.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_CALLED_BY_KERNELS: dict[str, Any] = {"no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """A compiled function that only other kernels call."""
    compiled: Any = numba.njit(**_OPTIONS | _CALLED_BY_KERNELS)(function)
    # Numba would compile it again for each constant and each width of integer that it is called with.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda arguments, named: resolve(tuple(map(_widened, arguments)), named)
    return cast(Function, compiled)


def _widened(argument: Any) -> Any:
    return types.int64 if isinstance(argument, types.Integer) else argument


def entry(function: Function) -> Function:
    """A compiled function that Python calls. It is kept on disk, and lets other threads run."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    config: Any = numba.config
    folder = cache_folder(function.__module__.split(".")[-2])
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            compiled.enable_caching()
    except (OSError, RuntimeError):
        pass  # With nowhere to write, every process compiles for itself.
    finally:
        config.CACHE_DIR = usual
    return cast(Function, compiled)


@cache
def cache_folder(package: str) -> Path:
    """Named after the source: Numba alone would miss a change in a kernel that another file calls."""
    digest, here = hashlib.sha256(numba.__version__.encode()), Path(__file__).parent
    for source in sorted({*here.glob("*.py"), *here.with_name(package).glob("*.py")}):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("pace", appauthor=False)
    return Path(root) / f"{package}-{digest.hexdigest()[:16]}"
