"""Among equal makespans, prefer the solution whose rooms are under least strain.

Descent would stall without it: nearly every move leaves the makespan as it is.
"""

from pace_core.search.kernels.compiling import kernel
from pace_core.search.paper.solution import Search

# The weight of a minute after the aim, which lies a little under the best makespan; of one wasted; of any.
OVERRUN, WASTE, LENGTH = 9.0, 3.0, 0.06
HOLE_MINUTES = 60


@kernel
def hole_waste(minutes: int) -> int:
    """Of the time left at the end of a day. One wide hole counts for less than several narrow ones."""
    return minutes * HOLE_MINUTES // (minutes + HOLE_MINUTES)


@kernel
def strain(search: Search, end: int, waste: int) -> float:
    """Of a room that ends then, and wastes so much on cleaning and on the holes of its earlier days."""
    overrun = end - search.parameters.aim
    return float(OVERRUN * max(overrun, 0) + WASTE * (waste + hole_waste(max(-overrun, 0))) + LENGTH * end)
