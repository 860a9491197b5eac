"""Time-to-target and convergence plots. Methods differ in line as well as colour, for print."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter
from numpy.typing import NDArray

from pace_flows.experiment.design import CONSTRUCTION, METHOD_NAMES

_STYLES: dict[str, dict[str, Any]] = {
    METHOD_NAMES["grasp"]: {"color": "#D55E00", "linestyle": ":"},
    METHOD_NAMES["ils"]: {"color": "#009E73", "linestyle": "-."},
    METHOD_NAMES["ig"]: {"color": "#0072B2", "linestyle": "-"},
    METHOD_NAMES["ruin-recreate"]: {"color": "#000000", "linestyle": "--"},
}
_EARLIEST_SECONDS = 0.001


def probabilities(count: int) -> NDArray[np.float64]:
    """The paper's pᵢ = (i − 0.5) / n, where n also counts the runs that never reached the target."""
    return (np.arange(1, count + 1) - 0.5) / count


def best_so_far(trace: Sequence[tuple[float, int]], moments: NDArray[np.float64]) -> NDArray[np.float64]:
    """Infinite before the run's first schedule."""
    makespans = np.array([np.inf, *(makespan for _, makespan in trace)])
    return makespans[np.searchsorted([seconds for seconds, _ in trace], moments, side="right")]


def plot_time_to_target(times: dict[str, list[float]], title: str, time_limit: float, path: Path) -> None:
    with _plot(title, "Probability of having reached the target", path) as axes:
        for method, seconds in times.items():
            reached = [max(value, _EARLIEST_SECONDS) for value in seconds if np.isfinite(value)]
            axes.plot(
                reached,
                probabilities(len(seconds))[: len(reached)],
                marker="o",
                markersize=2.5,
                label=f"{method}: {len(reached)} of {len(seconds)} runs",
                **_STYLES[method],
            )
        axes.axvline(time_limit, color="grey", linewidth=1, label=f"Time limit: {time_limit:g} s")
        axes.set_ylim(0, 1)
        axes.yaxis.set_major_formatter(PercentFormatter(1))


def plot_convergence(runs: pd.DataFrame, title: str, time_limit: float, path: Path) -> None:
    last = max(time_limit, runs["seconds"].max())
    moments = np.geomspace(min(_EARLIEST_SECONDS, last / 10), last, 400)
    with _plot(title, "Best makespan so far (minutes)", path) as axes:
        for method, traces in runs[runs["method"] != METHOD_NAMES[CONSTRUCTION]].groupby(
            "method", observed=True
        )["trace"]:
            curves = [best_so_far(trace, moments) for trace in traces]
            low, median, high = np.ma.masked_invalid(
                np.quantile(curves, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
            )
            style = _STYLES[str(method)]
            axes.plot(moments, median, label=method, **style)
            axes.fill_between(moments, low, high, color=style["color"], alpha=0.15, linewidth=0)
        bound = runs["lower_bound_minutes"].min()
        axes.axhline(bound, color="grey", linewidth=1, label=f"Lower bound: {bound}")


@contextmanager
def _plot(title: str, quantity: str, path: Path) -> Iterator[Axes]:
    with rc_context({"text.parse_math": False, "axes.spines.top": False, "axes.spines.right": False}):
        figure = Figure(figsize=(7.5, 4.4), layout="constrained")
        axes = figure.subplots()
        axes.set(title=title, xlabel="Seconds", ylabel=quantity, xscale="log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5), numticks=20))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.25)
        yield axes
        axes.tick_params(axis="x", which="minor", labelbottom=False)
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
        figure.savefig(path, dpi=130)
