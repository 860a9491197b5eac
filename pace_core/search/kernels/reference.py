"""Hand a named tuple from kernel to kernel as one pointer, and not as hundreds of machine words."""

from typing import TYPE_CHECKING, Any, TypeVar

from numba import extending
from numba.core import cgutils, types
from numba.core.typing import templates

State = TypeVar("State")
# Numba's extension interface has no types.
_extending: Any = extending
_templates: Any = templates
_llvm: Any = cgutils


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.target.instance_class.__name__, ()


class _Pointer(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


class _Fields(_templates.AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        fields = reference.target.fields
        return reference.target[fields.index(name)] if name in fields else None


def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return builder.load(_llvm.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


def _point_to(typing_context: Any, state: Any) -> Any:
    def on_the_stack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _llvm.alloca_once_value(builder, arguments[0])

    return Reference(state)(state), on_the_stack


_extending.register_model(Reference)(_Pointer)
_templates.infer_getattr(_Fields)
_extending.lower_getattr_generic(Reference)(_load_field)

if TYPE_CHECKING:

    def by_reference(state: State) -> State:
        """Reads like the tuple itself, and lives as long as the kernel that made it."""
        return state

else:
    by_reference = _extending.intrinsic(_point_to)
