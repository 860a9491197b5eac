"""Random descent: the paper's Algorithm 2."""

from pace_core.search.kernels.compiling import kernel
from pace_core.search.kernels.layout import Board
from pace_core.search.paper.decoder import decode
from pace_core.search.paper.moves import random_move
from pace_core.search.paper.solution import NEIGHBOUR, Search, copy, is_better, should_stop


@kernel
def descend(board: Board, search: Search, row: int) -> None:
    for _ in range(search.parameters.descent_moves):
        if should_stop(search, row):
            return
        copy(search, row, NEIGHBOUR)
        if random_move(board, search, NEIGHBOUR):
            decode(board, search, NEIGHBOUR, row)
            if is_better(search, NEIGHBOUR, row):
                copy(search, NEIGHBOUR, row)
