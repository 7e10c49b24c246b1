#!/usr/bin/env python3
"""Typed equations beside the built-in models, at 200 nodes, and on measured data.

The part `measured` reads known/ in the folder that EDGEWISE_DATA names.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import recordings
import troubled_data
from release import oscillators
from runs import ROOT, cost, edgewise, print_table, results, run_parts
from sklearn.metrics import average_precision_score

EXAMPLES = ROOT / "examples/equations"


def built_in(out: Path) -> None:
    rng, rows = np.random.default_rng(0), []
    kuramoto = "x' = w_i + sum(A_ij * sin(x_j - x)); angle x; A_ij in [0, inf]"
    species = "x' = x * (r_i + s_i * x + sum(A_ij * x_j)); x in [0, inf]"
    for name, frame, text in (
        ("kuramoto", oscillators(recordings.CASES["clean"], rng), kuramoto),
        ("lotka-volterra", troubled_data.transients(rng)[0], species),
    ):
        frame.to_csv(out / "series.csv", index=False)
        seconds, found = [], []
        for model in [name, text] * 2:
            flags = ["--directed", "--method", "calibrated", "--out", out / "run", "--overwrite"]
            seconds.append(edgewise("infer", out / "series.csv", "--model", model, *flags))
            edges = pd.read_csv(out / "run/edges.csv").query("source != target and prob_edge > 0.9")
            found.append(set(zip(edges.source, edges.target, strict=True)))
        shared = f"{len(found[0] & found[1])} of {len(found[0] | found[1])}"
        rows.append([name, f"{min(seconds[1::2]) / min(seconds[::2]):.2f}", shared])
    print_table(["Model", "Typed over built in", "Edges that are sure in both"], rows)


def large(out: Path) -> None:
    """Firing rates, whose weights are inside a sigmoid, in 1,000 Euler steps."""
    rng, nodes = np.random.default_rng(0), 200
    truth = (rng.random((nodes, nodes)) < 2 / nodes) * rng.uniform(1.5, 4, (nodes, nodes))
    truth *= rng.choice([-1, 1], truth.shape) * (1 - np.eye(nodes))
    bias, states = rng.uniform(-1, 1, nodes), [rng.uniform(0, 1, (100, nodes))]
    for _ in range(10):
        x = states[-1]
        change = (1 / (1 + np.exp(-x @ truth.T - bias)) - x) / 1.3
        states.append(x + 0.1 * change + rng.normal(0, 0.005, x.shape))
    troubled_data.table(np.stack(states, 1), 0.1).to_csv(out / "large.csv", index=False)
    model = "x' = (sigmoid(sum(A_ij * x_j) + bias_i) - x) / tau"
    used = cost("infer", out / "large.csv", "--model", model, "--out", out / "large", "--overwrite")
    edges = pd.read_csv(out / "large/edges.csv").query("found")
    real = truth[edges.target.str[1:].astype(int), edges.source.str[1:].astype(int)] != 0
    counts = [f"{real.sum()} of {np.count_nonzero(truth)}", (~real).sum()]
    row = [*(f"{each:.0f}" for each in used), *counts, results(out / "large")[0]["verdict"]]
    print_table(["Seconds", "Of CPU", "MB", "Found", "False", "Verdict"], [row])


def measured(out: Path) -> None:
    rows = []
    for name, example in [
        ("heat-rod", "heat-flow"),
        ("heaters", "heat-flow"),
        ("platoon", "car-following"),
    ]:
        folder, row = Path(os.environ["EDGEWISE_DATA"], "known", name), [name]
        truth = pd.read_csv(folder / "truth.csv").set_index(["source", "target"]).index
        for model in EXAMPLES / f"{example}.txt", "auto":
            flags = ["--model", model, "--out", out / "run", "--overwrite"]
            edgewise("infer", folder / "series.csv", *flags)
            edges = pd.read_csv(out / "run/edges.csv").query("source != target")
            real = edges.set_index(["source", "target"]).index.isin(truth)
            precision = average_precision_score(real, edges.score) * real.sum() / len(truth)
            row += [f"{precision:.2f}", results(out / "run")[0]["verdict"]]
        rows.append(row)
    print_table(["Data", "AP, typed", "Verdict", "AP, `auto`", "Verdict"], rows)


if __name__ == "__main__":
    run_parts(__doc__, {part.__name__: part for part in (built_in, large, measured)})
