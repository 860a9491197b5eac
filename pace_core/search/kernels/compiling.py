"""How kernels are compiled, cached and handed their state."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
State = TypeVar("State")

# Counting references to arrays that outlive every call would cost more than the search itself.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A compiled function that only other kernels call."""
    compiled: Any = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    if compiled is not function:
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


if TYPE_CHECKING or numba.config.DISABLE_JIT:

    def by_reference(state: State) -> State:
        """The same named tuple, passed on as one pointer and not as hundreds of machine words."""
        return state

else:

    class Reference(types.Type):
        def __init__(self, target):
            self.target = target
            super().__init__(name=f"Reference({target})")

        @property
        def mangling_args(self):
            return self.target.instance_class.__name__, ()

    @register_model(Reference)
    class _ReferenceModel(models.PrimitiveModel):
        def __init__(self, manager, reference):
            super().__init__(
                manager, reference, manager.lookup(reference.target).get_value_type().as_pointer()
            )

    @infer_getattr
    class _ReferenceFields(AttributeTemplate):
        key = Reference

        def generic_resolve(self, reference, name):
            fields = reference.target.fields
            return reference.target[fields.index(name)] if name in fields else None

    @lower_getattr_generic(Reference)
    def _load_field(context, builder, reference, pointer, name):
        return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))

    @intrinsic
    def by_reference(typing_context, state):
        def point_to(context, builder, signature, arguments):
            return cgutils.alloca_once_value(builder, arguments[0])

        return Reference(state)(state), point_to
