#!/usr/bin/env python3
"""Rank edges with `--model auto`, PCMCI and a lasso VAR on data whose networks are known."""

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from runs import edgewise, infer_all, print_table, results
from sklearn.linear_model import LassoCV
from sklearn.metrics import average_precision_score, roc_auc_score
from tigramite.data_processing import DataFrame
from tigramite.independence_tests.parcorr import ParCorr
from tigramite.pcmci import PCMCI

Array = NDArray[np.float64]
LAGS = 3


class Case(NamedTuple):
    """Each series is time x node. Entry (i, j) of the truth is the effect of j on i."""

    name: str
    series: list[Array]
    truth: Array
    same_time: bool = False


def known(name: str, table: pd.DataFrame, edges: pd.DataFrame) -> Case:
    nodes = [column for column in table.columns if column not in ("series", "time")]
    truth = np.zeros((len(nodes), len(nodes)))
    truth[edges.target.map(nodes.index), edges.source.map(nodes.index)] = 1
    series = [part[nodes].to_numpy() for _, part in table.groupby("series")]
    return Case(name, series, truth, same_time=name.startswith("netsim"))


def outside(data: Path) -> Iterator[Case]:
    for folder in sorted((data / "known").iterdir()):
        table, edges = pd.read_csv(folder / "series.csv"), pd.read_csv(folder / "truth.csv")
        yield known(folder.name, table, edges)
    for file in sorted((data / "dream3").glob("*.tsv")):
        table = pd.read_csv(file, sep="\t").rename(columns={"Time": "time"})
        table = pd.concat([table, (table.time == 0).cumsum().rename("series")], axis=1)
        gold = file.with_name(f"{file.stem}_gt.txt")
        edges = pd.read_csv(gold, sep="\t", names=["source", "target", "weight"])
        yield known(f"dream3-{file.stem}", table, edges[edges.weight == 1])


def lorenz96(seed: int, dt: float, nodes: int = 20, samples: int = 500) -> Case:
    """F = 10, by RK4 after a burn-in, with measurement noise of deviation 0.1."""
    rng = np.random.default_rng(seed)

    def slope(x: Array) -> Array:
        return (np.roll(x, -1) - np.roll(x, 2)) * np.roll(x, 1) - x + 10

    x, rows, h = rng.normal(0, 0.01, nodes), [], dt / 10
    for step in range(10 * (samples + 1000)):
        k1 = slope(x)
        k2 = slope(x + h / 2 * k1)
        k3 = slope(x + h / 2 * k2)
        x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(x + h * k3))
        if step % 10 == 0:
            rows.append(x)
    seen = np.array(rows[-samples:]) + rng.normal(0, 0.1, (samples, nodes))
    truth = sum(np.roll(np.eye(nodes), shift, axis=1) for shift in (1, -1, -2))
    return Case(f"lorenz96-dt{dt}", [seen], np.asarray(truth))


def autoregression(seed: int, curved: bool, nodes: int = 10, samples: int = 500) -> Case:
    """About two sources a node, each with a delay of 1 or 2 and, if curved, one of 3 shapes."""
    rng = np.random.default_rng(seed)
    truth = (rng.random((nodes, nodes)) < 2 / (nodes - 1)) * (1 - np.eye(nodes))
    weights = truth * rng.uniform(0.25, 0.45, truth.shape) * rng.choice([-1, 1], truth.shape)
    weights /= np.maximum(1, np.abs(weights).sum(axis=1, keepdims=True) / 0.65)
    lags, shapes = rng.integers(1, 3, truth.shape), curved * rng.integers(1, 4, truth.shape)
    x = np.zeros((samples + 100, nodes))
    for t in range(2, len(x)):
        past = x[t - lags, np.arange(nodes)]
        effect = np.choose(shapes, [past, 2 * np.tanh(past), 2 * np.cos(past), 2 * np.sin(past)])
        x[t] = 0.3 * x[t - 1] + (weights * effect).sum(axis=1) + rng.standard_normal(nodes)
    return Case(f"{'curved' if curved else 'linear'}-{nodes}-{seed}", [x[100:]], truth)


def write(case: Case, folder: Path) -> Path:
    parts = [
        pd.DataFrame(values).add_prefix("n").assign(series=s, time=range(len(values)))
        for s, values in enumerate(case.series)
    ]
    folder.mkdir(parents=True, exist_ok=True)
    pd.concat(parts).to_csv(folder / f"{case.name}.csv", index=False)
    return folder / f"{case.name}.csv"


def filled(case: Case) -> Case:
    """For the peers, which take no gaps: each gets its node's mean."""
    means = np.nanmean(np.concatenate(case.series), axis=0)
    return case._replace(series=[np.where(np.isnan(x), means, x) for x in case.series])


def pcmci(case: Case) -> Array:
    frame = DataFrame(dict(enumerate(case.series)), analysis_mode="multiple")
    found = PCMCI(frame, ParCorr()).run_pcmci(
        tau_min=0 if case.same_time else 1, tau_max=LAGS, pc_alpha=0.05
    )
    return np.asarray(np.abs(found["val_matrix"]).max(axis=2).T)


def lasso(case: Case) -> Array:
    """Cross-validated, on standardised states; an edge's score is the norm of its lags."""
    whole = np.concatenate(case.series)
    series = [(values - whole.mean(axis=0)) / whole.std(axis=0) for values in case.series]
    past = np.concatenate(
        [np.hstack([x[LAGS - lag : -lag] for lag in range(1, LAGS + 1)]) for x in series]
    )
    model = LassoCV(cv=3, alphas=15, eps=0.01, tol=1e-3)
    rows = [model.fit(past, y).coef_.copy() for y in np.concatenate([x[LAGS:] for x in series]).T]
    return np.asarray(np.linalg.norm(np.reshape(rows, (len(rows), LAGS, -1)), axis=1))


def ranking(case: Case, scores: Array) -> str:
    pairs = ~np.eye(len(scores), dtype=bool)
    truth, ranks = case.truth[pairs], scores[pairs]
    if not truth.any():
        return ""
    return f"{roc_auc_score(truth, ranks):.3f} / {average_precision_score(truth, ranks):.3f}"


def ours(cases: list[Case], out: Path, *flags: object) -> dict[str, dict[str, Any]]:
    """The ranking, verdict and claims on each case."""
    scored = {}
    for same_time in {case.same_time for case in cases}:
        some = [case for case in cases if case.same_time == same_time]
        run = out / f"run-{some[0].name}"
        files = [write(case, out) for case in some]
        infer_all(files, run, "--model", "auto", *flags)
        edges = pd.read_parquet(run / "edges")
        for result in results(run):
            case, own = some[result["point"]], edges[edges.point == result["point"]]
            scores = np.full(case.truth.shape, own.score.min() - 1)
            scores[own.target_index, own.source_index] = own.score
            claimed = case.truth[own.target_index, own.source_index][own.found]
            scored[case.name] = {
                "ranking": ranking(case, scores),
                "verdict": result["verdict"],
                "claimed": len(claimed),
                "true": int(claimed.sum()),
            }
    return scored


def accuracy(data: Path, out: Path, peers: list[Callable[[Case], Array]], chains: int) -> None:
    cases = [*outside(data), lorenz96(0, 0.05), lorenz96(0, 0.1)]
    scored = ours(cases, out, "--chains", chains)
    rows = [
        [
            f"`{case.name}`",
            scored[case.name]["ranking"],
            *(ranking(case, peer(filled(case))) for peer in peers),
            scored[case.name]["verdict"],
            "{true} of {claimed}".format(**scored[case.name]),
        ]
        for case in cases
    ]
    print_table(["Data", "auto", *(peer.__name__ for peer in peers), "Verdict", "True"], rows)


def honesty(out: Path, chains: int) -> None:
    cases = [autoregression(seed, curved) for curved in (False, True) for seed in range(10)]
    table = pd.DataFrame(ours(cases, out, "--chains", chains)).T
    rows = [
        [kind, (own.verdict == "trusted").sum(), own.claimed.sum(), own.true.sum()]
        for kind, own in table.groupby(lambda name: str(name).split("-")[0])
    ]
    print_table(["Autoregression", "Trusted of 10", "Claimed", "True"], rows)


def speed(out: Path) -> None:
    case = autoregression(0, curved=False, nodes=100, samples=1000)
    run = out / "run-speed"
    seconds = edgewise("infer", write(case, out), "--model", "auto", "--out", run, "--overwrite")
    start = time.perf_counter()
    pcmci(case)
    theirs = time.perf_counter() - start
    print(f"N = 100, 1,000 rows: {seconds:.0f} s, {seconds / theirs:.2f} of PCMCI's {theirs:.0f} s")


def main() -> None:
    parts = ["accuracy", "honesty", "speed"]
    peers = {"pcmci": pcmci, "lasso": lasso}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with known/ and dream3/")
    parser.add_argument("--out", type=Path, default=Path("out/unknown"))
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--peers", nargs="*", choices=peers, default=list(peers))
    parser.add_argument("--chains", type=int, default=4)
    args = parser.parse_args()
    out = args.out.resolve()
    if "accuracy" in args.parts:
        accuracy(args.data, out, [peers[name] for name in args.peers], args.chains)
    if "honesty" in args.parts:
        honesty(out, args.chains)
    if "speed" in args.parts:
        speed(out)


if __name__ == "__main__":
    main()
