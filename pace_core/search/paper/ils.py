"""Iterated Local Search: the paper's Algorithms 3 and 4."""

from pace_core.search.kernels.compiling import entry, kernel
from pace_core.search.kernels.layout import Board
from pace_core.search.kernels.reference import by_reference
from pace_core.search.paper.construction import construct
from pace_core.search.paper.decoder import decode
from pace_core.search.paper.descent import descend
from pace_core.search.paper.moves import random_move
from pace_core.search.paper.solution import BEST, CANDIDATE, UNBEATEN, Search, copy, is_better


@kernel
def _perturb(board: Board, search: Search, row: int, level: int) -> None:
    for _ in range(level):
        random_move(board, search, row)
    decode(board, search, row, UNBEATEN)


@entry
def iterate(board_state: Board, search_state: Search, first: bool) -> bool:
    """One iteration; the first builds the initial solution. Returns whether the best solution improved."""
    board, search = by_reference(board_state), by_reference(search_state)
    if first:
        construct(board, search, CANDIDATE)
    else:
        copy(search, BEST, CANDIDATE)
        _perturb(board, search, CANDIDATE, search.parameters.level)
    descend(board, search, CANDIDATE)
    if first or is_better(search, CANDIDATE, BEST):
        copy(search, CANDIDATE, BEST)
        search.parameters.level = 1
        return True
    search.parameters.level += 1
    return False
