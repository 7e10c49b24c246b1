#!/usr/bin/env python3
"""The time and the edges of whole commands, beside those of another checkout's launcher.

The two take turns. Each is first given a command that writes its class archive.
"""

import argparse
import statistics
from collections.abc import Callable
from pathlib import Path

import events
import numpy as np
import pandas as pd
import recordings
import troubled_data
from numpy.random import Generator
from runs import EDGEWISE, cost, print_table

LINEAR = ["--model", "linear", "--directed", "--method", "calibrated", "--chains", "2"]
AUTO = ["--model", "auto"]


def ring(nodes: int, rows: int, rng: Generator) -> pd.DataFrame:
    states = rng.normal(size=(rows, nodes))
    for t in range(1, rows):
        states[t] += 0.5 * states[t - 1] + 0.3 * np.roll(states[t - 1], 1)
    return troubled_data.table([states])


def oscillators(case: recordings.Recording, rng: Generator) -> pd.DataFrame:
    path = recordings.phases(case, recordings.network(case, rng), rng)
    return troubled_data.table(recordings.observe(case, path, rng), case.dt)


def steps(model: str) -> pd.DataFrame:
    return troubled_data.table([events.simulate(model, 0, directed=True)[1]])


LONG = recordings.Recording(nodes=32, series=1, steps=24_000, frequencies=(1, 9), raw=True)
CASES: dict[str, tuple[Callable[[Generator], pd.DataFrame], list[str]]] = {
    "small": (lambda rng: ring(8, 300, rng), AUTO),
    "clean-auto": (lambda rng: troubled_data.clean(rng)[0], AUTO),
    "clean-linear": (lambda rng: troubled_data.clean(rng)[0], LINEAR),
    "noisy": (lambda rng: oscillators(recordings.CASES["noisy"], rng), ["--method", "calibrated"]),
    "poisson": (lambda _: steps("poisson"), ["--model", "poisson", "--directed", "--chains", "1"]),
    "hawkes": (lambda rng: troubled_data.spikes(rng)[0], ["--model", "hawkes", "--chains", "1"]),
    "long": (lambda rng: oscillators(LONG, rng), AUTO),
}


def compare(name: str, launchers: list[Path], out: Path, rounds: int) -> list[object]:
    make, flags = CASES[name]
    make(np.random.default_rng(1)).to_csv(out / "series.csv", index=False, float_format="%.9g")
    costs, edges = [], []
    for launcher in launchers * rounds:
        command = ["infer", out / "series.csv", *flags, "--out", out / "run", "--overwrite"]
        costs.append(cost(*command, launcher=launcher))
        edges.append(pd.read_csv(out / "run/edges.csv", index_col=["source", "target"]))
    seconds = [statistics.median(each.seconds for each in costs[side::2]) for side in (0, 1)]
    cpu = [statistics.median(each.cpu for each in costs[side::2]) for side in (0, 1)]
    ours, theirs = (set(table.index[table.prob_edge > 0.9]) for table in edges[:2])
    moved = ((edges[0].estimate - edges[1].estimate).abs() / edges[1].sd)[list(ours & theirs)]
    return [
        name,
        *(f"{each:.1f} s" for each in seconds),
        f"{cpu[0] / cpu[1]:.2f}",
        f"{len(ours & theirs)} of {len(ours | theirs)}",
        f"{moved.max():.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("other", type=Path, help="its submit/edgewise")
    parser.add_argument("--cases", nargs="+", default=list(CASES), choices=list(CASES))
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    launchers = [EDGEWISE, given.other]
    compare("small", launchers, given.out, 1)
    rows = [compare(name, launchers, given.out, given.rounds) for name in given.cases]
    header = ["Case", "Time", "The other's", "Ratio of CPU", "Sure in both", "Most moved, in sd"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
