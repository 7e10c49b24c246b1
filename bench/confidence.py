#!/usr/bin/env python3
"""Score the confidence of `--model auto` on outside data, beside three peers, and draw it."""

import warnings
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from runs import EDGEWISE, ROOT, infer_all, parts_parser, print_table, results
from sklearn.metrics import average_precision_score
from tigramite.data_processing import DataFrame
from tigramite.independence_tests.parcorr import ParCorr
from tigramite.pcmci import PCMCI
from unknown import LAGS, Array, Case, filled, lasso, outside, write

LIKELY = 0.8
# Beyond this PCMCI+ takes many minutes for a set.
PEER_NODES = 17


def partial_correlation(case: Case) -> Array:
    correlations = np.corrcoef(np.concatenate([x - x.mean(axis=0) for x in case.series]).T)
    precision = np.linalg.inv(correlations + 1e-3 * np.eye(len(correlations)))
    return np.asarray(np.abs(precision) / np.sqrt(np.outer(*[np.diag(precision)] * 2)))


def pcmci_plus(case: Case) -> Array:
    """An edge that it claims, with a direction, scores one more than its partial correlation."""
    frame = DataFrame(dict(enumerate(case.series)), analysis_mode="multiple")
    found = PCMCI(frame, ParCorr()).run_pcmciplus(tau_max=LAGS, pc_alpha=0.01, max_conds_dim=3)
    return np.asarray((np.abs(found["val_matrix"]) + (found["graph"] == "-->")).max(axis=2).T)


def pairs(run: Path, truths: list[Array]) -> pd.DataFrame:
    """The edges between two nodes, with whether each and its link are real."""
    edges = pd.read_parquet(run / "edges").query("source != target and source != 'dose'")
    ends = list(zip(edges.point, edges.target.str[1:], edges.source.str[1:], strict=True))
    real = np.array([truths[n][int(i), int(j)] != 0 for n, i, j in ends])
    reverse = np.array([truths[n][int(j), int(i)] != 0 for n, i, j in ends])
    return edges.assign(real=real, linked=real | reverse)


def counts(edges: pd.DataFrame) -> list[str]:
    likely = edges[edges.confidence >= LIKELY]
    links = edges[(edges.link_confidence >= LIKELY) & (edges.source_index < edges.target_index)]
    return [f"{links.linked.sum()} / {len(links)}", f"{likely.real.sum()} / {len(likely)}"]


def precision(case: Case, scores: Array) -> float:
    off = ~np.eye(len(scores), dtype=bool)
    return average_precision_score(case.truth[off], scores[off]) if case.truth.any() else np.nan


def known(
    data: Path, out: Path, peers: list[Callable[[Case], Array]], launcher: Path
) -> pd.DataFrame:
    cases = list(outside(data))
    infer_all(
        [write(case, out) for case in cases], out / "known", "--model", "auto", launcher=launcher
    )
    edges = pairs(out / "known", [case.truth for case in cases])
    verdicts = {row["point"]: row["verdict"] for row in results(out / "known")}
    rows, precisions, claims = [], [], np.zeros(2, int)
    for point, case in enumerate(cases):
        own = edges[edges.point == point]
        scores = np.zeros((2, *case.truth.shape))
        scores[:, own.target_index, own.source_index] = own[["confidence", "score"]].fillna(0).T
        theirs = [
            peer(filled(case)) if peer != pcmci_plus or len(case.truth) <= PEER_NODES else None
            for peer in peers
        ]
        if pcmci_plus in peers and (plus := theirs[peers.index(pcmci_plus)]) is not None:
            claimed = (plus > 1) & ~np.eye(len(plus), dtype=bool)
            claims += case.truth[claimed].sum().astype(int), claimed.sum()
        precisions.append([np.nan if s is None else precision(case, s) for s in [*scores, *theirs]])
        shown = [f"{value:.2f}".replace("nan", "") for value in precisions[-1]]
        rows.append([f"`{case.name}`", *counts(own), *shown, verdicts[point]])
    means = pd.DataFrame(precisions).dropna(how="all").mean(skipna=False)
    rows.append(["All", *counts(edges), *(f"{m:.2f}".replace("nan", "") for m in means), ""])
    names = ["`confidence`", "`score`", *(peer.__name__ for peer in peers)]
    print_table(["Data", "Links", "Edges", *names, "Verdict"], rows)
    print("PCMCI+ claims {1} edges, of which {0} are real".format(*claims))
    return edges


def draw(fresh: Path, edges: pd.DataFrame, figure: Path) -> None:
    _, axes = plt.subplots(1, 2, figsize=(8, 4), sharey=True, layout="constrained")
    tables = [list(pd.read_csv(fresh).groupby("kind")), []]
    links = edges[edges.source_index < edges.target_index]
    for kind, own in {
        "edges": edges[["confidence", "real"]],
        "links": pd.DataFrame({"confidence": links.link_confidence, "real": links.linked}),
    }.items():
        tables[1] += [(kind, own.groupby((10 * own.confidence).clip(upper=9.5) // 1).mean())]
    for axis, title, kinds in zip(axes, ["Fresh worlds", "Outside data"], tables, strict=True):
        axis.fill_between([0, 1], [-0.05, 0.95], [0.05, 1.05], color="0.9", label="within 0.05")
        for name, table in kinds:
            axis.plot(table.confidence, table.real, "o-", label=name)
            print(f"{title}, {name}: off by {(table.confidence - table.real).abs().max():.3f}")
        axis.set(title=title, xlabel="Confidence, by tenths", xlim=(0, 1), ylim=(0, 1))
    axes[0].set(ylabel="Share that is real")
    axes[0].legend()
    plt.savefig(figure, dpi=100)


def main() -> None:
    peers = {peer.__name__: peer for peer in (partial_correlation, lasso, pcmci_plus)}
    parser = parts_parser(__doc__, peers)
    parser.add_argument("data", type=Path, help="a folder with known/ and dream3/")
    parser.add_argument("--learnt", type=Path, help="the folder that `edgewise learn` wrote")
    parser.add_argument("--release", type=Path, help="another checkout, to score as well")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    if given.release:
        known(given.data, given.out / "release", [], given.release / "submit/edgewise")
    edges = known(given.data, given.out, [peers[name] for name in given.parts], EDGEWISE)
    if given.learnt:
        draw(given.learnt / "reliability.csv", edges, ROOT / "docs/figures/confidence.png")


if __name__ == "__main__":
    main()
