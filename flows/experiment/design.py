"""What an experiment compares, and so which runs it needs."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from typing import Literal, NamedTuple

from pace_core.model import Week
from pace_core.model.settings.solver import Algorithm

Method = Literal["construction"] | Algorithm
CONSTRUCTION: Method = "construction"
METHOD_NAMES: dict[Method, str] = {
    "construction": "Construction",
    "grasp": "GRASP",
    "ils": "ILS",
    "ig": "IG",
    "ruin-recreate": "Ruin and recreate",
}


def algorithm_of(method: Method) -> Algorithm:
    """Whose kernels it uses."""
    return "grasp" if method == "construction" else method


class Trial(NamedTuple):
    """All that decides one run. An earlier run of the same trial is not made again."""

    fingerprint: str
    method: Method
    seed: int
    time_limit: float
    target_minutes: int | None


class Outcome(NamedTuple):
    makespan_minutes: int
    left_out_minutes: int
    lower_bound_minutes: int
    iterations: int
    seconds: float
    reached_target: bool
    trace: tuple[tuple[float, int], ...]
    """(seconds, makespan) at each improvement."""


Outcomes = Mapping[Trial, Outcome]


class Subject:
    """A named week, with no patient text, since it may travel to other machines.

    It is no dataclass, because Prefect would then walk through all its requests at every task.
    """

    def __init__(self, name: str, week: Week) -> None:
        requests = tuple(
            replace(request, patient="", procedure="", notes="", clinical=(), extras=())
            for request in week.requests
        )
        self.name = name
        self.week = replace(week, requests=requests, held=(), withdrawn=(), notices=())
        self.fingerprint = hashlib.sha256(repr(self._essence()).encode()).hexdigest()[:12]

    def _essence(self) -> tuple[object, ...]:
        """A week with no dates is the same problem on any Monday, so an experiment can outlast a weekend."""
        week, solver = self.week, self.week.settings.solver
        is_dated = any(r.earliest or r.latest or r.fixed_start for r in week.requests)
        return (
            version("pace-scheduler"),
            self.name,
            week.days if is_dated else [day.weekday() for day in week.days],
            week.requests,
            week.roster,
            week.settings.calendar,
            (solver.grasp, solver.ils, solver.ig),
        )


class Target(NamedTuple):
    minutes: int
    best_known: int
    source: str


@dataclass(frozen=True, kw_only=True)
class Design:
    subjects: Sequence[Subject]
    methods: Sequence[Method]
    """Besides the construction, which is always run."""
    runs: int
    time_limit: float
    first_seed: int = 1
    target_subjects: Sequence[Subject] = ()
    target_runs: int = 0
    target_time_limit: float = 0
    target_percent: int = 106
    best_known: Mapping[str, int] = field(default_factory=dict)

    def table_trials(self, subject: Subject) -> list[Trial]:
        """The construction runs at least once, since that also gives the bound."""
        return [
            Trial(subject.fingerprint, method, self.first_seed + number, self.time_limit, None)
            for number in range(max(self.runs, 1))
            for method in (CONSTRUCTION, *(self.methods if self.runs else ()))
        ]

    def target(self, subject: Subject, outcomes: Outcomes) -> Target | None:
        """None until the week's other runs are done, as they may decide it."""
        trials = self.table_trials(subject)
        if any(trial not in outcomes for trial in trials):
            return None
        best = min((outcomes[t] for t in trials), key=lambda o: (o.left_out_minutes, o.makespan_minutes))
        if subject.name in self.best_known:
            minutes, source = self.best_known[subject.name], "best known"
        elif self.runs:
            minutes, source = best.makespan_minutes, "best found"
        else:
            minutes, source = best.lower_bound_minutes, "lower bound"
        return Target(minutes * self.target_percent // 100, minutes, source)

    def target_trials(self, subject: Subject, outcomes: Outcomes) -> list[Trial]:
        target = self.target(subject, outcomes)
        if target is None:
            return []
        return [
            Trial(subject.fingerprint, method, self.first_seed + n, self.target_time_limit, target.minutes)
            for n in range(self.target_runs)
            for method in self.methods
        ]

    def trials(self, outcomes: Outcomes) -> list[tuple[Subject, Trial]]:
        """Those that are known so far, seed by seed, so that a part of them is a fair sample."""
        trials = [(each, trial) for each in self.subjects for trial in self.table_trials(each)]
        trials += [(each, t) for each in self.target_subjects for t in self.target_trials(each, outcomes)]
        return sorted(trials, key=lambda pair: (pair[1].target_minutes is not None, pair[1].seed))

    def missing(self, outcomes: Outcomes) -> list[tuple[Subject, Trial]]:
        return [(subject, trial) for subject, trial in self.trials(outcomes) if trial not in outcomes]

    def count_done(self, outcomes: Outcomes) -> int:
        return sum(trial in outcomes for _, trial in self.trials(outcomes))

    @property
    def size(self) -> int:
        timed = len(self.target_subjects) * self.target_runs * len(self.methods)
        return timed + sum(len(self.table_trials(subject)) for subject in self.subjects)
