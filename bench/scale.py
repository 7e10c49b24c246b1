#!/usr/bin/env python3
"""Speed and accuracy on large networks, beside other tools."""

import argparse
import multiprocessing
import os
import resource
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from runs import (
    ROOT,
    edgewise,
    estimate_of,
    graph_tool,
    parts_parser,
    print_table,
    results,
    training_seconds,
    write_network,
)
from sklearn.linear_model import OrthogonalMatchingPursuit
from threadpoolctl import threadpool_limits

Array = NDArray[np.float64]
STEP, SIGMA, TRANSITIONS, DEGREE = 0.02, 1e-3, 400, 6
Rows = list[tuple[NDArray[np.int64], Array]]


def oscillators(folder: Path, nodes: int) -> Rows:
    """Writes series.npy and truth.csv of a directed network; returns each target's edges."""
    random = np.random.default_rng(0)
    rows = []
    for target in range(nodes):
        sources = np.unique(random.integers(nodes - 1, size=random.poisson(DEGREE)))
        rows.append((sources + (sources >= target), random.uniform(size=len(sources))))
    phases = random.uniform(0, 2 * np.pi, (nodes, TRANSITIONS))
    pull = [
        weights @ np.sin(phases[sources] - phases[i]) for i, (sources, weights) in enumerate(rows)
    ]
    after = phases + STEP * (random.uniform(1, 3, (nodes, 1)) + np.array(pull))
    after += SIGMA * random.normal(size=phases.shape)
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "series.npy", np.stack([phases.T, after.T], axis=1))
    edges = ((j, i, a) for i, row in enumerate(rows) for j, a in zip(*row, strict=True))
    write_network(folder / "truth.csv", edges)
    return rows


def infer(folder: Path, *flags: object) -> float:
    given = ["--dt", STEP, "--directed", "--truth", folder / "truth.csv", "--overwrite"]
    return edgewise("infer", folder / "series.npy", *given, "--out", folder / "run", *flags)


def scores(run: Path) -> list[str]:
    row = results(run)[-1]
    return [f"{row['relative_l1_error']:.2%}", f"{row['coverage']:.1%}"]


def pursue(job: tuple[Path, dict[int, tuple[NDArray[np.int64], Array]]]) -> float:
    """The L1 error of matching pursuit on some targets, told their degrees."""
    series = np.load(job[0]).transpose(1, 2, 0).copy()
    sin, cos = np.sin(series[0]), np.cos(series[0])
    error = 0.0
    with threadpool_limits(1):
        for i, (sources, weights) in job[1].items():
            if len(sources):
                pursuit = OrthogonalMatchingPursuit(n_nonzero_coefs=len(sources), precompute=False)
                rates = (series[1, i] - series[0, i]) / STEP
                found = pursuit.fit((sin * cos[i] - cos * sin[i]).T, rates).coef_
                found[sources] -= weights
                error += np.abs(found).sum()
    return error


def against_pursuit(options: argparse.Namespace) -> None:
    folder = options.out / "n10k"
    rows = oscillators(folder, 10_000)
    ours = infer(folder)
    some = list(enumerate(rows))[: options.targets]
    started = time.perf_counter()
    with multiprocessing.Pool(2) as pool:
        error = sum(pool.map(pursue, [(folder / "series.npy", dict(some[k::2])) for k in (0, 1)]))
    theirs = (time.perf_counter() - started) * len(rows) / len(some)
    error /= sum(weights.sum() for _, (_, weights) in some)
    table = [["infer", f"{ours:.0f} s", *scores(folder / "run")]]
    table.append(
        [f"Matching pursuit, from {len(some)} targets", f"{theirs:.0f} s", f"{error:.2%}", ""]
    )
    print_table(["N = 10,000", "Time", "Error", "Coverage"], table)


def largest(options: argparse.Namespace) -> None:
    table = []
    for nodes in (10_000, 100_000):
        run = options.out / f"simulated-{nodes}"
        flags = ["--set", f"Data.synthetic_data.N={nodes}", "--conf", "spark.driver.memory=7g"]
        seconds = edgewise("run", ROOT / "conf/n100k.yml", *flags, "--out", run, "--overwrite")
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        table.append([nodes, f"{seconds:.0f} s", *scores(run), f"{memory:.1f} GB"])
    print_table(["n100k.yml, N", "Time", "Error", "Coverage", "Most memory so far"], table)


def thousand(options: argparse.Namespace) -> None:
    run = options.out / "n1000"
    flags = ["--method", "calibrated", "--out", run, "--overwrite"]
    seconds = edgewise("run", ROOT / "conf/n1000.yml", *flags)
    print_table(["n1000.yml: time", "Error", "Coverage"], [[f"{seconds:.0f} s", *scores(run)]])


def executors(options: argparse.Namespace) -> None:
    folder = options.out / "n10k"
    oscillators(folder, 10_000)
    table = []
    cores = sorted(os.sched_getaffinity(0))
    # A lone executor compiles and collects on the idle core, unless it is held to its own.
    for count, allowed in ((1, 1), (1, 2), (2, 2)):
        os.sched_setaffinity(0, cores[:allowed])
        memory = ["--conf", "spark.executor.memory=3g"]
        infer(folder, "--master", f"local-cluster[{count},1,3072]", *memory)
        table.append([count, allowed, f"{training_seconds(folder / 'run'):.0f} s"])
    os.sched_setaffinity(0, cores)
    print_table(["Executors of one slot", "Cores", "Training"], table)


def against_graph_tool(options: argparse.Namespace) -> None:
    random = np.random.default_rng(0)
    nodes, folder = 1000, options.out / "linear"
    truth = np.tril(random.uniform(size=(nodes, nodes)) < 4 / nodes, -1).astype(np.float64)
    truth *= random.uniform(0.1, 0.25, truth.shape) * random.choice([-1, 1], truth.shape)
    truth += truth.T
    states = np.zeros((2000, nodes))
    for t in range(1, len(states)):
        states[t] = truth @ states[t - 1] + random.normal(size=nodes)
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "series.npy", states)
    flags = ["--model", "linear", "--dt", 1, "--method", "calibrated", "--chains", 1]
    flags += ["--set", "Data.reconstruct=false", "--out", folder / "run", "--overwrite"]
    seconds = edgewise("infer", folder / "series.npy", *flags)
    peer = graph_tool("linear", folder / "series.npy", options.patience)
    # Those of 2.45 are in a unit of their own, so its weights get the best scale.
    scale = (peer.weights * truth).sum() / max((peer.weights**2).sum(), 1e-300)
    table = [["calibrated", *estimate_of(folder / "run", nodes, seconds).against(truth)]]
    table.append(["graph-tool", *peer._replace(weights=scale * peer.weights).against(truth)])
    print_table(["Linear, N = 1000", "Error", "F1", "Time"], table)


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    "thousand": thousand,
    "pursuit": against_pursuit,
    "executors": executors,
    "graph-tool": against_graph_tool,
    "largest": largest,
}


def main() -> None:
    parser = parts_parser(__doc__, PARTS)
    parser.add_argument("--targets", type=int, default=10_000, help="to time matching pursuit on")
    parser.add_argument("--patience", type=float, default=600, help="graph-tool's seconds")
    options = parser.parse_args()
    for part in options.parts:
        PARTS[part](options)


if __name__ == "__main__":
    main()
