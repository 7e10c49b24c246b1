"""A run as Matplotlib figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from edgewise._errors import InputError

if TYPE_CHECKING:
    from edgewise._run import Run

_POSITIVE, _NEGATIVE = "#0072b2", "#d55e00"
_MOST_NODES = 2000
_MOST_NAMES = 40


def _literal(name: str) -> str:
    """Dollars are Matplotlib's own markup."""
    return name.replace("$", r"\$")


def _network(axes: Axes, nodes: list[str], edges: pd.DataFrame, directed: bool) -> None:
    graph: nx.Graph[str] = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(nodes)
    pairs = list(zip(edges.source, edges.target, strict=True))
    graph.add_edges_from(pairs)
    few = len(nodes) <= _MOST_NAMES
    sizes = edges.estimate.abs()
    nx.draw_networkx(
        graph,
        nx.circular_layout(graph) if few else nx.spring_layout(graph, seed=0),
        ax=axes,
        edgelist=pairs,
        labels={node: _literal(node) for node in nodes},
        with_labels=few,
        node_color="#dfe5ec",
        node_size=500 if few else 15,
        edge_color=[_NEGATIVE if weight < 0 else _POSITIVE for weight in edges.estimate],
        width=list(0.8 + 2.2 * sizes / (sizes.max() or 1)),
    )
    axes.set_axis_off()


def _matrix(axes: Axes, matrix: pd.DataFrame) -> None:
    largest = float(np.abs(matrix.to_numpy()).max()) or 1.0
    image = axes.imshow(matrix, cmap="RdBu", vmin=-largest, vmax=largest, aspect="auto")
    plt.colorbar(image, ax=axes, label="estimate")
    if max(matrix.shape) <= _MOST_NAMES:
        axes.set_xticks(range(matrix.shape[1]), map(_literal, matrix.columns), rotation=90)
        axes.set_yticks(range(matrix.shape[0]), map(_literal, matrix.index))
    axes.set(xlabel="source", ylabel="target", title="Weights")


def _posterior(axes: Axes, run: Run, source: str, target: str) -> None:
    rows = run.table("marginals", point=run.edges.point.iloc[0], method=run.method)
    rows = rows[(rows.source == source) & (rows.target == target)]
    axes.set(xlabel="weight", ylabel="density", title=_literal(f"{source} to {target}"))
    for row in rows.to_dict("records"):
        ends = np.linspace(row["lower"], row["upper"], len(row["density"]) + 1)
        label = f"exactly zero in {row['prob_zero']:.0%} of the samples"
        axes.stairs(row["density"], ends, fill=True, color=_POSITIVE, alpha=0.6, label=label)
        axes.legend()


def plot(run: Run, edge: tuple[str, str] | None, likely: float) -> tuple[Axes, Axes, Axes]:
    if run.nodes.name.nunique() > _MOST_NODES:
        raise InputError(f"plot is for up to {_MOST_NODES} nodes. Use to_networkx, or the report")
    matrix, edges = run.matrix(), run.edges.query("source != target")
    if edge is None:
        strongest = edges.sort_values("score").tail(1)
    else:
        forth = (edges.source == edge[0]) & (edges.target == edge[1])
        back = (edges.source == edge[1]) & (edges.target == edge[0])
        strongest = edges[forth if run.directed else forth | back]
        if strongest.empty:
            raise InputError(f"The run has no edge from {edge[0]} to {edge[1]}")
    _, (network, weights, posterior) = plt.subplots(1, 3, figsize=(15, 4.5), layout="constrained")
    found = edges.found.any()
    shown = edges[edges.found] if found else edges[edges.confidence >= likely]
    _network(network, list(dict.fromkeys([*matrix.index, *matrix.columns])), shown, run.directed)
    network.set_title(f"{'Found' if found else 'Likely'} edges ({run.verdict})".replace("_", " "))
    _matrix(weights, matrix)
    for source, target in zip(strongest.source, strongest.target, strict=True):
        _posterior(posterior, run, source, target)
    return network, weights, posterior
