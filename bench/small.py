#!/usr/bin/env python3
"""Whole commands on small problems, in turns with those of another checkout, which is the release.

Each command is given once beforehand, so that both have their archive of classes.
"""

import argparse
import statistics
from pathlib import Path

import numpy as np
import pandas as pd
from runs import EDGEWISE, edgewise, print_table

CASES = [(8, 300, "auto"), (8, 300, "linear"), (12, 2000, "auto"), (12, 2000, "linear")]


def chain_of_nodes(path: Path, nodes: int, rows: int) -> None:
    states = np.random.default_rng(0).normal(size=(rows, nodes))
    for t in range(1, rows):
        states[t] += 0.5 * states[t - 1] + 0.3 * np.roll(states[t - 1], 1)
    pd.DataFrame(states).add_prefix("n").rename_axis("time").to_csv(path, float_format="%.9g")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("release", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    launchers = [EDGEWISE, given.release / "submit/edgewise"]
    table = []
    for case, (nodes, rows, model) in enumerate(CASES):
        series = given.out / f"{nodes}.csv"
        chain_of_nodes(series, nodes, rows)
        command = ["infer", series, "--model", model, "--directed", "--method", "calibrated"]
        rounds = [
            [
                edgewise(*command, "--overwrite", "--out", given.out / str(n), launcher=launcher)
                for n, launcher in enumerate(launchers)
            ]
            for _ in range(given.rounds + (case == 0))
        ][-given.rounds :]
        ours, theirs = map(statistics.median, zip(*rounds, strict=True))
        times = f"{ours:.1f} s", f"{theirs:.1f} s", f"{ours / theirs:.2f}"
        table.append([nodes, rows, model, *times])
    print_table(["Nodes", "Rows", "Model", "Time", "The release's", "Ratio"], table)


if __name__ == "__main__":
    main()
