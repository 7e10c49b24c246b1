"""How a run looks in a notebook. Names are escaped, so that they stay text."""

import uuid
from html import escape
from typing import Any

import numpy as np
import pandas as pd

_DRAWN_EDGES, _LISTED_EDGES, _SIDE = 100, 8, 420
_POSITIVE, _NEGATIVE = "#0072b2", "#d55e00"


def sweep(results: pd.DataFrame) -> str:
    counts = results.groupby(list(results.columns.intersection(["method", "verdict"]))).size()
    hint = "<p>A sweep. See <code>metrics</code>, or <code>select(point=...)</code>.</p>"
    return hint + counts.to_frame("points").to_html()


def keys(summary: Any) -> str:
    common = pd.DataFrame(summary["common"][:_LISTED_EDGES])
    hint = "<p>See <code>keys</code>, or <code>select(key=...)</code>. The commonest edges:</p>"
    return f"<p><b>{escape(summary['sentence'])}</b></p>{hint}{common.to_html(index=False)}"


def result(row: dict[str, Any], edges: pd.DataFrame, directed: bool) -> str:
    edges = edges[(edges.source != edges.target) & (edges.estimate != 0)]
    likely = escape(row.get("likely_sentence", ""))
    columns = [*edges.columns[:6], *edges.columns.intersection(["confidence", "link_confidence"])]
    if row.get("verdict") == "trusted":
        edges = edges[edges.found]
    verdict = escape(row.get("verdict_sentence") or row.get("verdict", "no verdict"))
    reasons = "".join(f"<li>{escape(reason)}</li>" for reason in row.get("reasons", []))
    listed = edges[columns].head(_LISTED_EDGES).dropna(axis=1, how="all")
    table = listed.to_html(index=False, float_format="{:.3g}".format)
    shown = min(len(edges), _DRAWN_EDGES)
    return (
        f"<p>{likely}</p><p><b>{verdict}</b></p><ul>{reasons}</ul>"
        f"<p>{shown} of {len(edges)} edges are drawn.</p>"
        f"{_picture(edges.head(_DRAWN_EDGES), directed)}{table}"
    )


def _picture(edges: pd.DataFrame, directed: bool) -> str:
    import networkx as nx

    graph: nx.Graph[str] = nx.Graph()
    graph.add_edges_from(zip(edges.source, edges.target, strict=True))
    layout = nx.spring_layout(graph, seed=0, k=3 / np.sqrt(len(graph) or 1))
    places = {node: _SIDE * (0.5 + 0.42 * np.asarray(at)) for node, at in layout.items()}
    arrow = f"arrow-{uuid.uuid4()}"
    parts = [
        f'<marker id="{arrow}" markerUnits="userSpaceOnUse" markerWidth="8" markerHeight="8"'
        ' refX="13" refY="4" orient="auto"><path d="M0,0L8,4L0,8z" fill="#777"/></marker>'
    ]
    sizes = edges.estimate / edges.estimate.abs().max()
    for source, target, size in zip(edges.source, edges.target, sizes, strict=True):
        (x1, y1), (x2, y2) = places[source], places[target]
        parts.append(
            f'<path d="M{x1:.0f},{y1:.0f}L{x2:.0f},{y2:.0f}" opacity="0.7"'
            f' stroke="{_POSITIVE if size > 0 else _NEGATIVE}"'
            f' stroke-width="{0.5 + 2 * abs(size):.1f}"'
            + (f' marker-end="url(#{arrow})"/>' if directed else "/>")
        )
    for node, (x, y) in places.items():
        parts.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4"/>')
        parts.append(f'<text x="{x + 6:.0f}" y="{y - 6:.0f}" font-size="11">{escape(node)}</text>')
    return f'<svg width="{_SIDE + 80}" height="{_SIDE}" fill="currentColor">{"".join(parts)}</svg>'
