"""A run's tables in the forms of networkx and ArviZ."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from edgewise._errors import InputError

if TYPE_CHECKING:
    import networkx as nx


def graph(nodes: pd.DataFrame, edges: pd.DataFrame, is_directed: bool) -> nx.Graph[str]:
    import networkx as nx

    network: nx.Graph[str] = nx.DiGraph() if is_directed else nx.Graph()
    network.add_nodes_from(nodes.name)
    kept = edges[edges.estimate != 0].assign(weight=edges.estimate)
    names = ["weight", "lower", "upper", "prob_edge", "score", "found"]
    chances = kept.filter(["confidence", "link_confidence", "spread"]).dropna(axis=1, how="all")
    columns = kept.columns.intersection([*names, *chances])
    network.add_edges_from(
        zip(kept.source, kept.target, kept[columns].to_dict("records"), strict=True)  # type: ignore[arg-type]
    )
    return network


def chosen(
    edges: pd.DataFrame, pairs: Sequence[tuple[str, str]] | None, is_directed: bool
) -> pd.DataFrame:
    if pairs is None:
        return edges[~(edges.prob_edge <= 0.5)]
    places = {pair: n for n, pair in enumerate(zip(edges.source, edges.target, strict=True))}
    if not is_directed:
        places |= {(target, source): n for (source, target), n in places.items()}
    for source, target in pairs:
        if (source, target) not in places:
            raise InputError(f"The run lists no edge from {source} to {target}")
    return edges.iloc[[places[source, target] for source, target in pairs]]


def inference_data(samples: pd.DataFrame, edges: pd.DataFrame, is_directed: bool) -> Any:
    """Chains are cut to the shortest.

    An undirected edge is its listed entry in a draw, and the mean of both in a point estimate.
    """
    import arviz

    chains = samples.chain.rank(method="dense").astype(int) - 1
    draws = samples.groupby("chain").step.rank(method="dense").astype(int) - 1
    weights = np.zeros((chains.max() + 1, draws.max() + 1, len(edges)))
    ends = edges[["target_index", "source_index"]].to_numpy()
    sides = [ends] if is_directed or samples.exact.isna().all() else [ends, ends[:, ::-1]]
    for side in sides:
        wanted = pd.Series(side[:, 0]).groupby(side[:, 0]).indices
        for chain, draw, target, sources, values in zip(
            chains, draws, samples.target, samples.sources, samples.weights, strict=True
        ):
            if target in wanted and len(values):
                places = np.asarray(wanted[target])
                sources = np.arange(len(values)) if sources is None else sources
                at = np.searchsorted(sources, side[places, 1]).clip(max=len(values) - 1)
                found = np.where(sources[at] == side[places, 1], values[at], 0)
                weights[chain, draw, places] += found / len(sides)
    names = edges.source + (" -> " if is_directed else " -- ") + edges.target
    posterior = {"weight": weights[:, : draws.groupby(chains).max().min() + 1]}
    axes = {"coords": {"edge": list(names)}, "dims": {"weight": ["edge"]}}
    if arviz.__version__.startswith("0."):
        return arviz.from_dict(posterior=posterior, **axes)
    return arviz.from_dict({"posterior": posterior}, **axes)
