"""Compile the kernels, or load them from the cache, before any clock starts."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import get_args

import numpy as np

from pace_core.model import Roster, Week
from pace_core.model.settings.solver import Algorithm, SolverSettings
from pace_core.search.instance import build_instance, survey
from pace_core.search.kernels.compiling import cache_folder
from pace_core.search.planner import Planner
from pace_core.search.sequencer import Sequencer
from pace_core.search.teams import keep_teams_together

_ready: set[str] = set()


def is_compiled(algorithm: Algorithm = "ruin-recreate") -> bool:
    """False if the next solve will first spend up to a minute compiling."""
    return algorithm in _ready or _marker(algorithm).exists()


def compile_kernels(algorithm: Algorithm | None = None) -> None:
    """Those of one algorithm, or of all."""
    for name in [algorithm] if algorithm else get_args(Algorithm):
        if name in _ready:
            continue
        planner = _idle_planner()
        if name != "ruin-recreate":
            sequencer = Sequencer(planner, planner.current(), SolverSettings(algorithm=name))
            sequencer.iterate(True)
            sequencer.plan()
        _ready.add(name)
        try:
            _marker(name).touch()
        except OSError:
            continue


def _marker(algorithm: str) -> Path:
    return cache_folder("kernels" if algorithm == "ruin-recreate" else "paper") / f"{algorithm}.compiled"


@cache
def _idle_planner() -> Planner:
    """Goes through every kernel of the default search, on an empty week."""
    surveyed = survey(build_instance(Week(monday=date.min, requests=(), roster=Roster(rooms=()))).tables)
    planner = Planner(surveyed.tables.empty, np.empty(0, np.int32), 0)
    planner.adopt(planner.current(), 0)
    planner.fill(planner.wanted)
    planner.anneal(0)
    keep_teams_together(planner, 0)
    return planner
