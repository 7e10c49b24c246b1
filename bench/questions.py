#!/usr/bin/env python3
"""Whether the answers of `ask` hold as often as they say, and how fast they come."""

import os
import time
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from ensemble import data, simulated
from numpy.typing import NDArray
from runs import cost, edgewise, infer_all, print_table, run_parts

NODES, ROWS, NETWORKS = 6, 120, 200
SIMULATED_OR_EMPTY = ("dream", "feedback", "finance", "gvar", "mdsine", "netsim", "uncoupled")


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


def measured(out: Path) -> None:
    """The sets of known/ in EDGEWISE_DATA that have up to 30 nodes, under `auto`.

    Their wiring is known, and not their weights, so the out-degree stands in for the strength.
    """
    folders = sorted(Path(os.environ["EDGEWISE_DATA"], "known").iterdir())
    small = [one for one in folders if pd.read_csv(one / "series.csv", nrows=1).shape[1] <= 32]
    chosen = [one for one in small if not one.name.startswith(SIMULATED_OR_EMPTY)]
    infer_all([one / "series.csv" for one in chosen], out / "known", "--model", "auto")
    nodes = asked(out / "known", "nodes").query("measure == 'out_degree'")
    paths = asked(out / "known", "paths")
    graphs = [
        nx.from_pandas_edgelist(
            pd.read_csv(one / "truth.csv").query("source != target"), create_using=nx.DiGraph
        )
        for one in chosen
    ]
    for point, node in zip(nodes.point, nodes.node, strict=True):
        graphs[point].add_node(node)
    ends = zip(paths.point, paths.source, paths.target, strict=True)
    reach = pd.Series(
        [nx.has_path(graphs[point], source, target) for point, source, target in ends]
    )
    true = pd.Series(
        [
            graphs[point].out_degree(node)
            for point, node in zip(nodes.point, nodes.node, strict=True)
        ],
        nodes.index,
    )
    top = true == true.groupby(nodes.point).transform("max")
    print(f"{len(chosen)} sets: {true.between(nodes.lower, nodes.upper).mean():.0%} of the degrees")
    rows = reliability("prob_top", nodes.prob_top, top / top.groupby(nodes.point).transform("sum"))
    print_table(
        ["Chance", "Count", "Said", "Came true"],
        rows + reliability("prob_path", paths.prob_path, reach),
    )


def memory(out: Path) -> None:
    """200 draws of 10,000 nodes, in one JVM with a heap of 1.5 GB."""
    settings = ["Data.synthetic_data.N=10000", "chains=1", "Calibrated.n_samples=200"]
    simulated(out / "large", *settings, config="n100k")
    small = ["--conf", "spark.driver.memory=1500m"]
    rows = [
        [question, *(f"{each:.0f}" for each in cost("ask", out / "large", question, *small))]
        for question in ("nodes", "network")
    ]
    print_table(["Question", "Seconds", "Of CPU", "MB"], rows)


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
    run_parts(__doc__, {part.__name__: part for part in (calibration, measured, memory, speed)})
