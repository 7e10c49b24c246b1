#!/usr/bin/env python3
"""The models of events and `--variables`, on data that NumPy and SciPy make."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from runs import edgewise, estimate_of, graph_tool, infer_all, print_table, results, run_parts
from scipy.integrate import solve_ivp
from sklearn.linear_model import LogisticRegression, LogisticRegressionCV
from sklearn.metrics import roc_auc_score

Array = NDArray[np.float64]
NODES, DEGREE, STEPS = 40, 4, 1500
WEIGHTS = {"ising": (0.2, 0.6), "epidemic": (0.1, 0.3), "poisson": (0.08, 0.18)}


def simulate(model: str, seed: int, directed: bool) -> tuple[Array, Array]:
    """The network, whose entry (i, j) is the effect of j on i, and the states by time."""
    random = np.random.default_rng(seed)
    truth = random.uniform(*WEIGHTS[model], (NODES, NODES))
    truth *= random.choice([-1, 1], truth.shape) if model == "ising" else 1
    truth *= (random.uniform(size=truth.shape) < DEGREE / (NODES - 1)) & ~np.eye(NODES, dtype=bool)
    truth = truth if directed else np.tril(truth) + np.tril(truth).T
    own = random.normal(0, 0.1, NODES)
    states = np.ones((STEPS + 1, NODES))
    for t, last in enumerate(states[:-1], 1):
        draw = random.uniform(size=NODES)
        if model == "ising":
            states[t] = np.where(draw < 1 / (1 + np.exp(-2 * (own + truth @ last))), 1, -1)
        elif model == "epidemic":
            states[t] = draw < np.where(last, 0.5, 1 - 0.99 * np.prod(1 - truth * last, axis=1))
        else:
            states[t] = random.poisson(0.3 * np.exp(own) + truth @ last)
    return truth, states


def matrices(run: Path, point: int, *columns: str) -> list[Array]:
    edges = pd.read_parquet(run / "edges")
    edges = edges[(edges.point.astype(int) == point) & (edges.source != edges.target)]
    found = np.zeros((len(columns), NODES, NODES))
    found[:, edges.target_index, edges.source_index] = edges[list(columns)].to_numpy(float).T
    return list(found)


def logistic(states: Array, known: Array | None) -> Array:
    """Cross-validated L1 regression, or with the true edges a plain one."""
    weights = np.zeros((NODES, NODES))
    for i in range(NODES):
        sources = np.flatnonzero(np.arange(NODES) != i if known is None else known[i])
        if len(sources):
            lasso = LogisticRegressionCV(penalty="l1", solver="liblinear", scoring="neg_log_loss")
            fit = lasso if known is None else LogisticRegression(C=1e6)
            weights[i, sources] = fit.fit(states[:-1, sources], states[1:, i]).coef_[0] / 2
    return weights


def error(estimate: Array, truth: Array) -> float:
    return float(np.abs(estimate - truth).sum() / np.abs(truth).sum())


def calibration(out: Path) -> None:
    table = []
    for model in WEIGHTS:
        cases = [simulate(model, seed, directed=True) for seed in range(10)]
        files = [out / f"{model}-{seed}.npy" for seed in range(len(cases))]
        for file, (_, states) in zip(files, cases, strict=True):
            np.save(file, states)
        infer_all(files, out / model, "--model", model, "--dt", 1, "--directed", "--chains", 1)
        columns = "estimate", "lower", "upper", "found", "confidence"
        fits = np.array([matrices(out / model, n, *columns) for n in range(len(cases))])
        estimate, lower, upper, found, confidence = fits.transpose(1, 0, 2, 3)
        truth = np.array([network for network, _ in cases])
        coverage = ((lower <= truth) & (truth <= upper))[truth != 0].mean()
        shares = error(estimate, truth), coverage, (truth[found > 0] == 0).mean()
        trusted = sum(row["verdict"] == "trusted" for row in results(out / model))
        likely = truth[confidence >= 0.8] != 0
        counts = [trusted, f"{likely.sum()} of {len(likely)}"]
        table.append([model, *(f"{share:.1%}" for share in shares), *counts])
        if model == "ising":
            lasso = np.array([logistic(states, None) for _, states in cases])
            told = np.array([logistic(states, network) for network, states in cases])
            table.append(["ising by L1 regression", f"{error(lasso, truth):.1%}", "", "", "", ""])
            table.append(["ising, told the edges", f"{error(told, truth):.1%}", "", "", "", ""])
    print_table(
        ["Model", "Error", "Coverage", "False of found", "Trusted", "Real, of the likely"], table
    )


def against_graph_tool(model: str, out: Path) -> None:
    truth, states = simulate(model, 0, directed=False)
    file, run = out / f"{model}.npy", out / f"{model}-undirected"
    np.save(file, states)
    seconds = edgewise("infer", file, "--model", model, "--dt", 1, "--out", run, "--overwrite")
    table = [["Edgewise", *estimate_of(run, NODES, seconds).against(truth)]]
    for factor in (1, 3):
        table.append(["graph-tool", *graph_tool(model, file, factor * seconds).against(truth)])
    print_table([model, "Error", "F1", "Time"], table)


def rossler(out: Path, nodes: int = 20, coupling: float = 0.02) -> None:
    """Directed, of degree 3, coupled through x, and sampled 2,000 times at 0.2 with 1% noise."""
    table = []
    for seed in range(3):
        random = np.random.default_rng(seed)
        truth = (random.uniform(size=(nodes, nodes)) < 3 / nodes) & ~np.eye(nodes, dtype=bool)
        pull = coupling * (truth - np.diag(truth.sum(axis=1)))
        pace = random.uniform(0.8, 1.2, nodes)

        def slope(_: float, state: Array, pull: Array = pull, pace: Array = pace) -> Array:
            x, y, z = state.reshape(3, nodes)
            return np.hstack([pull @ x - pace * y - z, pace * x + 0.15 * y, 0.2 + z * (x - 10)])

        times = 100 + 0.2 * np.arange(2000)
        start = random.uniform(0, 5, 3 * nodes)
        states = solve_ivp(slope, (0, times[-1]), start, t_eval=times, rtol=1e-8).y.T
        states += 0.01 * states.std(axis=0) * random.normal(size=states.shape)
        names = [f"{variable}{i}" for variable in "xyz" for i in range(nodes)]
        pd.DataFrame(states, columns=names).to_csv(out / "rossler.csv", index=False)
        groups = pd.DataFrame({"column": names, "node": [f"n{name[1:]}" for name in names]})
        groups.to_csv(out / "variables.csv", index=False)
        flags = [
            "--model",
            "auto",
            "--dt",
            0.2,
            "--variables",
            out / "variables.csv",
            "--chains",
            1,
        ]
        edgewise("infer", out / "rossler.csv", *flags, "--out", out / "rossler", "--overwrite")
        score = matrices(out / "rossler", 0, "score")[0][:nodes, :nodes]
        others = ~np.eye(nodes, dtype=bool)
        phases = np.arctan2(states[:, nodes : 2 * nodes], states[:, :nodes])
        order = np.abs(np.exp(1j * phases).mean(axis=1)).mean()
        table.append([seed, f"{order:.2f}", f"{roc_auc_score(truth[others], score[others]):.3f}"])
    print_table(["Rössler seed", "Synchrony", "AUROC"], table)


PARTS: dict[str, Callable[[Path], None]] = {
    "calibration": calibration,
    "graph-tool-ising": partial(against_graph_tool, "ising"),
    "graph-tool-epidemic": partial(against_graph_tool, "epidemic"),
    "rossler": rossler,
}


if __name__ == "__main__":
    run_parts(__doc__, PARTS)
