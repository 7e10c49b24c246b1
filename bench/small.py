#!/usr/bin/env python3
"""The time of whole commands on small problems. One is given first, to write the class archive."""

import argparse
import statistics
from pathlib import Path

import numpy as np
import pandas as pd
from runs import edgewise, print_table

CASES = [(8, 300, "auto"), (8, 300, "linear"), (12, 2000, "auto"), (12, 2000, "linear")]


def chain_of_nodes(path: Path, nodes: int, rows: int) -> None:
    states = np.random.default_rng(0).normal(size=(rows, nodes))
    for t in range(1, rows):
        states[t] += 0.5 * states[t - 1] + 0.3 * np.roll(states[t - 1], 1)
    pd.DataFrame(states).add_prefix("n").rename_axis("time").to_csv(path, float_format="%.9g")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    table = []
    for case, (nodes, rows, model) in enumerate(CASES):
        series = given.out / f"{nodes}.csv"
        chain_of_nodes(series, nodes, rows)
        command = ["infer", series, "--model", model, "--directed", "--method", "calibrated"]
        command += ["--overwrite", "--out", given.out / "run"]
        rounds = [edgewise(*command) for _ in range(given.rounds + (case == 0))][-given.rounds :]
        table.append([nodes, rows, model, f"{statistics.median(rounds):.1f} s"])
    print_table(["Nodes", "Rows", "Model", "Time"], table)


if __name__ == "__main__":
    main()
