"""The same weeks, solved by OR-Tools CP-SAT."""

from benchmarks.peer.model import solve_with_cp_sat

__all__ = ["solve_with_cp_sat"]
