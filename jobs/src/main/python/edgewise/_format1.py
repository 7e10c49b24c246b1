"""What a run of format 1 does not store, worked out as the releases that wrote it did."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

_WEIGHTED_BY_MEDIAN = {
    *("linear", "lotka-volterra", "sis", "michaelis-menten"),
    *("ising", "epidemic", "poisson"),
}


def _setting(config: Any, swept: Mapping[str, Any], path: str) -> Any:
    for key in path.split("."):
        config = config.get(key) if isinstance(config, dict) else None
    return swept.get(path, config)


def directed(manifest: Any, swept: Mapping[str, Any], edges: pd.DataFrame, sides: Any) -> bool:
    """An undirected network lists no edge whose source comes after its target."""
    keys = "Data.directed", "Data.synthetic_data.network.graph_props.is_directed"
    return (
        "origin" in set(sides)
        or bool((edges.source_index > edges.target_index).any())
        or any(_setting(manifest["given"], swept, key) is True for key in keys)
    )


def weighting(manifest: Any, swept: Mapping[str, Any]) -> Any:
    """The stored defaults are those of the first point, and this one depends on the model."""
    key = "Posterior.weighting"
    if "model" in swept and _setting(manifest["given"], swept, key) is None:
        return "median" if swept["model"] in _WEIGHTED_BY_MEDIAN else "paper"
    return _setting(manifest["config"], swept, key)
