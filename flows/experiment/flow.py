"""The Prefect flow: a task a run. Import it inside `prefect_api`."""

from collections.abc import Callable
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.futures import as_completed
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from pace_flows.experiment.design import Design
from pace_flows.experiment.run_log import RunLog
from pace_flows.experiment.trial import abandon, run_trial

_CONNECT_SECONDS = 10
_run = task(name="run", cache_policy=NO_CACHE, persist_result=False)(run_trial)


def run_missing(
    design: Design, log: RunLog, *, workers: int, dask: str | None, on_run: Callable[[], None]
) -> None:
    """Make each run that the log lacks. The targets are known only once the other runs are done."""

    # A closure, since Prefect stores a flow's parameters.
    @flow(name="pace-experiment", task_runner=_task_runner(workers, dask))
    def experiment() -> None:
        abandon.clear()
        try:
            while missing := design.missing(log.outcomes):
                futures = {_run.submit(subject, trial): (subject, trial) for subject, trial in missing}
                for future in as_completed(list(futures)):
                    log.add(*futures[future], future.result())
                    on_run()
        finally:
            abandon.set()

    experiment()


def _task_runner(workers: int, dask: str | None) -> TaskRunner[Any]:
    if dask is None:
        return ThreadPoolTaskRunner(max_workers=workers)
    from prefect_dask.task_runners import DaskTaskRunner

    return DaskTaskRunner(address=dask, client_kwargs={"timeout": _CONNECT_SECONDS})
