"""Insert one surgery at its best position, for Iterated Greedy.

Decoding every position of every room is what makes the method slow. So each is first estimated on its
room alone, and only the most promising are decoded under all the rules.
"""

import math

from pace_core.search.kernels.calendar import start_range
from pace_core.search.kernels.chance import uniform
from pace_core.search.kernels.compiling import kernel
from pace_core.search.kernels.layout import FAR, NONE, Board
from pace_core.search.paper.decoder import decode, room_cleaning, room_end, strain, week_minutes
from pace_core.search.paper.solution import (
    CHOSEN,
    TRIAL,
    UNBEATEN,
    Search,
    copy,
    insert_at,
    is_better,
    positions_in_room,
)


@kernel
def _follow(board: Board, case: int, room_list: int, end: int, kind: int) -> tuple[int, int, int]:
    """The list, end and cleaning of a case after one of this end and kind, if only the room mattered."""
    while room_list < len(board.lists):
        cleaning = board.cleaning[kind, board.cases[case].kind]
        ends_by = board.nodes[len(board.cases) + len(board.lists) + room_list].start
        first, last = start_range(board, case, room_list, end + cleaning, ends_by)
        if first <= last:
            return room_list, first + board.cases[case].duration, cleaning
        room_list, end, kind = room_list + board.allowed.shape[1], 0, 0
    return NONE, 0, 0


@kernel
def _estimate(board: Board, search: Search, row: int, room: int, count: int, index: int, case: int) -> float:
    """The room's strain with the case at this index (or without it, for NONE). Left-out minutes dwarf it."""
    room_list, end, kind, cleaning, absent = room, 0, 0, 0, 0.0
    for member in range(count + (index != NONE)):
        other = case
        if member != index:
            other = search.order[row, search.members[0, member - (NONE < index < member)]]
            if search.bookings[other].list == NONE:
                continue
        found, ends, cleaned = _follow(board, other, room_list, end, kind)
        if found == NONE:
            absent += search.weights[other]
        else:
            room_list, end, kind, cleaning = found, ends, board.cases[other].kind, cleaning + cleaned
    end = week_minutes(board, search, board.lists[room_list].day, end) if end else 0
    return absent * FAR + strain(end + search.work_left[room], cleaning)


@kernel
def _shortlist(search: Search, room: int, index: int, estimate: float) -> None:
    """Keep the list of positions in order of estimate."""
    listed, place = search.shortlist, len(search.shortlist)
    while place and estimate < listed[place - 1].estimate:
        place -= 1
        if place + 1 < len(listed):
            moved, to = listed[place], listed[place + 1]
            to.room, to.index, to.estimate = moved.room, moved.index, moved.estimate
        listed[place].room, listed[place].index, listed[place].estimate = room, index, estimate


@kernel
def _rank_positions(board: Board, search: Search, row: int, case: int) -> None:
    decode(board, search, row, UNBEATEN)
    for position in search.shortlist:
        position.room, position.estimate = NONE, math.inf
    for room in range(board.allowed.shape[1]):
        if board.allowed[board.cases[case].room_set, room]:
            count = positions_in_room(search, row, room, search.members[0])
            search.work_left[room] = 0
            alone = _estimate(board, search, row, room, count, NONE, case)
            # What the room now loses by waiting for people and things, it is taken to lose again.
            waits = room_end(board, search, room) + room_cleaning(board, search, room) - math.sqrt(alone)
            search.work_left[room] = max(0, int(waits))
            without = _estimate(board, search, row, room, count, NONE, case)
            for index in range(count + 1):
                added = _estimate(board, search, row, room, count, index, case) - without
                _shortlist(search, room, index, added + uniform(board.chance))


@kernel
def insert_at_best(board: Board, search: Search, row: int, case: int, rival: int) -> bool:
    """False, with the case still out, if no position that was decoded beats `rival`."""
    _rank_positions(board, search, row, case)
    for position in search.shortlist:
        if position.room == NONE:
            break
        copy(search, row, TRIAL)
        positions_in_room(search, TRIAL, position.room, search.members[0])
        insert_at(search, TRIAL, search.members[0, position.index], case, position.room)
        decode(board, search, TRIAL, rival)
        if is_better(search, TRIAL, rival):
            copy(search, TRIAL, CHOSEN)
            rival = CHOSEN
    if rival == CHOSEN:
        copy(search, CHOSEN, row)
    return rival == CHOSEN
