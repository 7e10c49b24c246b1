#!/usr/bin/env python3
"""Draw the figures of docs/ from runs of the configs in conf/, each in a folder of its own name."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

FIGURES = Path(__file__).resolve().parent.parent / "docs/figures"


def metrics(run: Path) -> pd.DataFrame:
    return pd.read_parquet(run / "metrics").merge(pd.read_parquet(run / "points"), on="point")


def lines(axes: Axes, table: pd.DataFrame, x: str, y: str, by: str = "method") -> None:
    """The median over seeds, with a band between the quartiles."""
    for label, group in table.groupby(by):
        values = group.groupby(x)[y]
        middle = values.median()
        axes.plot(middle.index, middle, marker="o", markersize=3, label=str(label))
        axes.fill_between(middle.index, values.quantile(0.25), values.quantile(0.75), alpha=0.15)
    axes.set(xlabel=x, ylabel=y, yscale="log")
    axes.legend(title=by, fontsize=8, title_fontsize=8)


def comparison(runs: Path, panels: list[Axes]) -> None:
    noise = metrics(runs / "noise")
    for alpha, title in enumerate(["First order", "Second order"]):
        lines(panels[alpha], noise[noise.alpha == alpha], "sigma", "l1_error")
        panels[alpha].set(title=title, xscale="log")
    convexity = metrics(runs / "convexity")
    convexity["convexity"] = convexity.groupby("training_set_size").convexity.transform("mean")
    lines(panels[2], convexity, "convexity", "l1_error")
    panels[2].set(title="No noise")
    lines(panels[3], metrics(runs / "timing"), "N", "train_seconds")
    panels[3].set(title="100 steps", xscale="log")


def uncertainty(runs: Path, panels: list[Axes]) -> None:
    for axes, name, x, statistic in [
        (panels[0], "uncertainty-data", "training_set_size", "degree"),
        (panels[1], "uncertainty-noise", "sigma", "degree"),
        (panels[2], "uncertainty-noise", "sigma", "triangles"),
    ]:
        kinds = [
            f"{statistic}_{kind}" for kind in ("hellinger", "relative_entropy", "total_deviation")
        ]
        lines(axes, metrics(runs / name).melt(x, kinds, "metric"), x, "value", "metric")
        axes.set(xscale="log" if x == "sigma" else "linear")


def hyperparameters(runs: Path, panels: list[Axes]) -> None:
    lines(panels[0], metrics(runs / "hyper-size"), "nodes_per_layer", "l1_error", "num_layers")
    activations = metrics(runs / "hyper-activations")
    hidden, last = activations.columns[-2:]
    activations = activations.rename(columns={hidden: "hidden", last: "last"})
    lines(panels[1], activations, "hidden", "l1_error", "last")
    shapes = metrics(runs / "hyper-bottleneck")
    widths = shapes.iloc[:, -1].map(
        lambda given: "-".join(str(json.loads(given).get(str(n), 20)) for n in range(5))
    )
    lines(panels[2], shapes.assign(widths=widths), "widths", "l1_error")
    panels[2].tick_params(axis="x", labelsize=7)


def reliability(runs: Path, panels: list[Axes]) -> None:
    """How often the edges that were given a probability turned out to exist."""
    for axes, name in zip(panels, ["calibration", "calibration-misfit"], strict=True):
        truth = (
            pd.read_parquet(runs / name / "networks").explode("sources").dropna(subset="sources")
        )
        real = set(zip(truth.point, truth.target, truth.sources, strict=True))
        edges = pd.read_parquet(runs / name / "edges", filters=[("method", "==", "calibrated")])
        pairs = zip(edges.point, edges.target_index, edges.source_index, strict=True)
        edges["real"] = [pair in real for pair in pairs]
        bins = edges.groupby(np.minimum(9, 10 * edges.prob_edge // 1))
        axes.plot([0, 1], [0, 1], color="grey", linestyle=":")
        axes.errorbar(bins.prob_edge.mean(), bins.real.mean(), 2 * bins.real.sem(), marker="o")
        axes.set(title=name, xlabel="prob_edge", ylabel="share that exist")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, help="the folder that holds the runs")
    runs = parser.parse_args().runs
    figures: list[tuple[Callable[[Path, list[Axes]], None], int, int]] = [
        (comparison, 2, 2),
        (uncertainty, 1, 3),
        (hyperparameters, 1, 3),
        (reliability, 1, 2),
    ]
    for draw, rows, columns in figures:
        figure, _ = plt.subplots(rows, columns, figsize=(4.2 * columns, 3.4 * rows), layout="tight")
        draw(runs, figure.axes)
        figure.savefig(FIGURES / f"{draw.__name__}.png", dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
