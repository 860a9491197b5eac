"""The decoder, as Python calls it."""

from pace_core.search.kernels.compiling import entry
from pace_core.search.kernels.layout import Board
from pace_core.search.kernels.reference import by_reference
from pace_core.search.paper.decoder import decode, unwind
from pace_core.search.paper.solution import UNBEATEN, Search


@entry
def decode_anew(board_state: Board, search_state: Search, row: int) -> None:
    board, search = by_reference(board_state), by_reference(search_state)
    unwind(board, search, 0)
    decode(board, search, row, UNBEATEN)
