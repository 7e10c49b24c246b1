#!/usr/bin/env python3
"""Whether the answers of `ask` hold as often as they say, and how fast they come."""

import time
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from ensemble import data, simulated
from numpy.typing import NDArray
from runs import edgewise, print_table, run_parts

NODES, ROWS, NETWORKS = 6, 120, 200


def asked(run: Path, question: str) -> pd.DataFrame:
    edgewise("ask", run, question, "--out", run.with_name(f"{question}.csv"))
    return pd.read_csv(run.with_name(f"{question}.csv"))


def reliability(name: str, chances: pd.Series, true: pd.Series) -> list[list[object]]:
    bands = pd.DataFrame({"said": chances, "true": true}).groupby(np.minimum(chances * 5 // 1, 4))
    return [
        [name, len(own), f"{own.said.mean():.2f}", f"{own.true.mean():.2f}"] for _, own in bands
    ]


def calibration(out: Path) -> None:
    """Linear networks that NumPy simulates, as the keys of one run."""
    rng = np.random.default_rng(0)
    truths: list[NDArray[np.float64]] = []
    tables = []
    while len(truths) < NETWORKS:
        weights = rng.normal(0, 0.35, (NODES, NODES)) * (rng.random((NODES, NODES)) < 0.3)
        np.fill_diagonal(weights, rng.uniform(-0.9, -0.3, NODES))
        step = np.eye(NODES) + weights
        if np.abs(np.linalg.eigvals(step)).max() < 0.95:
            states = rng.normal(size=(ROWS, NODES))
            for t in range(1, ROWS):
                states[t] += step @ states[t - 1]
            table = pd.DataFrame(states, columns=[f"n{i}" for i in range(NODES)])
            tables.append(table.assign(time=np.arange(ROWS), key=len(truths)))
            truths.append(weights)
    pd.concat(tables).to_csv(out / "keys.csv", index=False)
    run = out / "keys"
    flags = ["--model", "linear", "--directed", "--method", "calibrated", "--by", "key"]
    edgewise("infer", out / "keys.csv", *flags, "--out", run, "--overwrite")
    sizes = np.abs(truths) * (1 - np.eye(NODES))
    nodes = asked(run, "nodes").query("measure == 'out_strength'")
    place = nodes.node.str[1:].astype(int)
    radii = asked(run, "network").query("measure == 'spectral_radius'")
    true = {
        "out_strength": (nodes, sizes.sum(1)[nodes.key, place]),
        "spectral_radius": (radii, np.abs(np.linalg.eigvals(np.array(truths))).max(1)[radii.key]),
    }
    inside = {
        name: (own.lower <= value) & (value <= own.upper) for name, (own, value) in true.items()
    }
    print_table(
        ["Measure", "Coverage"], [[name, f"{own.mean():.0%}"] for name, own in inside.items()]
    )
    paths = asked(run, "paths")
    reach = np.linalg.matrix_power(sizes + np.eye(NODES), NODES) > 0
    ends = (paths[end].str[1:].astype(int) for end in ("target", "source"))
    rows = reliability("prob_top", nodes.prob_top, place == sizes.sum(1).argmax(1)[nodes.key])
    rows += reliability("prob_path", paths.prob_path, pd.Series(reach[paths.key, *ends]))
    print_table(["Chance", "Count", "Said", "Came true"], rows)


def speed(out: Path) -> None:
    """10,000 draws of 100 nodes. The time of networkx is that of 20 draws, scaled up."""
    run = out / "draws"
    simulated(run, "methods=ensemble", "chains=10000", data(100, "75", 10, 0.02))
    graph = nx.gnm_random_graph(100, 300, seed=0).to_directed()
    measures: dict[str, Callable[[], object]] = {
        "nodes": lambda: (nx.betweenness_centrality(graph), nx.pagerank(graph), dict(graph.degree)),
        "network": lambda: (
            nx.average_clustering(graph),
            nx.community.louvain_communities(graph),
            np.linalg.eigvals(nx.to_numpy_array(graph)),
        ),
    }
    rows = []
    for question, measure in measures.items():
        measure()
        start = time.perf_counter()
        for _ in range(20):
            measure()
        theirs = (time.perf_counter() - start) * 500
        ours = edgewise("ask", run, question)
        rows.append([question, f"{ours:.0f} s", f"{theirs:.0f} s", f"{theirs / ours:.0f}"])
    print_table(["Question", "Edgewise", "networkx", "Ratio"], rows)


if __name__ == "__main__":
    run_parts(__doc__, {"calibration": calibration, "speed": speed})
