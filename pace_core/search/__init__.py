"""Week → arrays → compiled kernels → Schedule."""

from pace_core.search.course import Progress
from pace_core.search.instance import Instance, build_instance
from pace_core.search.solver import solve, solve_instance
from pace_core.search.trial import Method, MethodRun, run_method
from pace_core.search.warming import compile_kernels, is_compiled

__all__ = [
    "Instance",
    "Method",
    "MethodRun",
    "Progress",
    "build_instance",
    "compile_kernels",
    "is_compiled",
    "run_method",
    "solve",
    "solve_instance",
]
