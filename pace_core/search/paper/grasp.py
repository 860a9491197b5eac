"""GRASP: the paper's Algorithm 1."""

from pace_core.search.kernels.compiling import entry
from pace_core.search.kernels.layout import Board
from pace_core.search.kernels.reference import by_reference
from pace_core.search.paper.construction import construct
from pace_core.search.paper.descent import descend
from pace_core.search.paper.solution import BEST, CANDIDATE, Search, copy, is_better


@entry
def iterate(board_state: Board, search_state: Search, first: bool) -> bool:
    """One iteration. Returns whether the best solution improved."""
    board, search = by_reference(board_state), by_reference(search_state)
    construct(board, search, CANDIDATE)
    descend(board, search, CANDIDATE)
    if first or is_better(search, CANDIDATE, BEST):
        copy(search, CANDIDATE, BEST)
        return True
    return False
