"""Spikes at their exact times, and abundances with zeros and as shares.

The part `outside` reads events/ and known/ in the folder that EDGEWISE_DATA names.
"""

import os
import resource
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import troubled_data as cases
from numpy.random import Generator
from runs import edgewise, print_table, results, run_parts, write_network
from scipy.stats import poisson

SEEDS = range(1, 6)
HAWKES = ("--model", "hawkes")
ABUNDANCES = ("--model", "lotka-volterra", "--directed", "--method", "calibrated")
HEADER = ["Data", "Trusted", "Edges", "Found", "True", "Likely", "True", "Coverage", "AUROC", "AP"]


def ranking(real: pd.Series, score: pd.Series) -> list[float]:
    """The area under the ROC curve, and the average precision."""
    hits = real.to_numpy()[np.argsort(-score.to_numpy(), kind="stable")]
    area = (score.rank()[real].mean() - (real.sum() + 1) / 2) / (~real).sum()
    return [area, (hits.cumsum() / np.arange(1, len(hits) + 1))[hits].mean()]


def judged(series: Path, truth: Path, run: Path, flags: tuple[str, ...]) -> list[float]:
    """A claim is true if the edge exists and has the right sign."""
    edgewise("infer", series, "--out", run, "--overwrite", *flags)
    edges = pd.read_csv(run / "edges.csv").query("source != target")
    edges = edges.merge(pd.read_csv(truth), how="left").fillna({"weight": 0})
    real, right = edges.weight != 0, edges.weight * edges["mean"] > 0
    likely, held = edges.confidence >= 0.8, edges.weight.between(edges.lower, edges.upper)
    counts = [real, edges.found, edges.found & right, likely, likely & right]
    trusted = results(run)[0]["verdict"] == "trusted"
    return [
        trusted,
        *(x.sum() for x in counts),
        held[real].mean(),
        *ranking(real, edges.confidence.fillna(0)),
    ]


def line(name: str, runs: list[list[float]]) -> list[object]:
    values = np.array(runs, float)
    return [name, *values[:, :6].sum(0).astype(int), *values[:, 6:].mean(0).round(2)]


def written(out: Path, frame: pd.DataFrame, a: cases.Array) -> tuple[Path, Path]:
    frame.to_csv(out / "series.csv", index=False)
    write_network(out / "truth.csv", ((j, i, a[i, j]) for i, j in np.argwhere(a)))
    return out / "series.csv", out / "truth.csv"


def simulated(out: Path, case: Callable[[Generator], cases.Case], flags: tuple[str, ...]) -> None:
    runs = [
        judged(*written(out, *case(np.random.default_rng(seed))), out / "run", flags)
        for seed in SEEDS
    ]
    print_table(HEADER, [line(case.__name__, runs)])


def correlogram(folder: Path, near: tuple[float, float]) -> list[object]:
    """The pairs of events within some lags, against those at up to five times as much."""
    events = pd.read_csv(folder / "series.csv").groupby("node").time
    times = {node: np.sort(own.to_numpy()) for node, own in events}
    truth = pd.read_csv(folder / "truth.csv")
    pairs = pd.MultiIndex.from_tuples([(j, i) for j in times for i in times if i != j])
    lags = np.array([*near, 5 * near[1]])
    peak, flank = np.diff(
        [np.searchsorted(times[i], times[j][:, None] + lags).sum(0) for j, i in pairs]
    ).T
    expected = (flank + 1) * (lags[1] - lags[0]) / (lags[2] - lags[1])
    real = pd.Series(pairs.isin(list(zip(truth.source, truth.target, strict=True))))
    found = poisson.sf(peak - 1, expected) < 0.05 / len(pairs)
    quality = ranking(real, pd.Series((peak - expected) / np.sqrt(expected)))
    claims = [real.sum(), found.sum(), real[found].sum(), "", "", ""]
    return [f"{folder.name}, correlogram", "", *claims, *np.round(quality, 2)]


def outside(out: Path) -> None:
    data, rows = Path(os.environ["EDGEWISE_DATA"]), []
    for name, flags, near in (
        ("events/spycon-tiny", HAWKES, (0.001, 0.004)),
        ("events/alarms", HAWKES, (1, 30)),
        ("known/mdsine2-small", ABUNDANCES, None),
    ):
        files = data / name / "series.csv", data / name / "truth.csv"
        rows.append(line(name, [judged(*files, out / Path(name).name, flags)]))
        rows += [correlogram(data / name, near)] if near else []
    print_table(HEADER, rows)


def speed(out: Path, cells: int, count: int, memory: str) -> None:
    """Run each size by itself, since the peak is that of all commands so far."""
    rng = np.random.default_rng(1)
    frame, a = cases.fired(
        rng, cases.synapses(rng, cells, cells), 130 * count // cells, lambda _: 0.006
    )
    files = written(out, frame, a)
    flags = (*HAWKES, "--conf", f"spark.driver.memory={memory}")
    start = os.times()
    row = line(f"{len(frame)} spikes", [judged(*files, out / "run", flags)])
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = used.ru_utime + used.ru_stime - start.children_user - start.children_system
    cost = [round(os.times().elapsed - start.elapsed), round(cpu), used.ru_maxrss // 1024]
    print_table([*HEADER, "Seconds", "CPU seconds", "MB"], [row + cost])


PARTS: dict[str, Callable[[Path], None]] = {
    "small": lambda out: speed(out, 20, 100_000, "600m"),
    "hour": lambda out: speed(out, 20, 554_000, "2g"),
    "large": lambda out: speed(out, 200, 2_000_000, "6g"),
    "spikes": lambda out: simulated(out, cases.spikes, HAWKES),
    "stimulus": lambda out: simulated(out, cases.spikes_stimulus, HAWKES),
    "inhibition": lambda out: simulated(out, cases.spikes_inhibition, HAWKES),
    "zeros": lambda out: simulated(out, cases.zeros, ABUNDANCES),
    "shares": lambda out: simulated(out, cases.shares, ABUNDANCES),
    "outside": outside,
}


if __name__ == "__main__":
    run_parts(__doc__, PARTS)
