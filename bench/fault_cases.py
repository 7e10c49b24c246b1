#!/usr/bin/env python3
"""Score `infer --model auto` on some folders, each with series.csv and perhaps truth.csv."""

import argparse
from pathlib import Path

import pandas as pd
from runs import edgewise, print_table, results


def score(case: Path, run: Path) -> list[object]:
    flags = ["--model", "auto", "--chains", 1, "--out", run, "--overwrite"]
    edgewise("infer", case / "series.csv", *flags)
    edges = pd.read_csv(run / "edges.csv").query("source != target")
    truths = [pd.read_csv(file) for file in case.glob("truth.csv")]
    real = {pair for truth in truths for pair in zip(truth.source, truth.target, strict=True)}
    true = edges.set_index(["source", "target"]).index.isin(real)
    kinds = [kind for file in run.glob("breaks.csv") for kind in pd.read_csv(file).kind.unique()]
    return [
        case.name,
        results(run)[0]["verdict"],
        f"{(edges.found & true).sum()} of {len(real)}",
        (edges.found & ~true).sum(),
        ((edges.confidence >= 0.8) & ~true).sum(),
        ", ".join(kinds),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("cases", type=Path, nargs="+")
    given = parser.parse_args()
    rows = [score(case, given.out / case.name) for case in given.cases]
    print_table(["Case", "Verdict", "Found", "False", "Likely and false", "Breaks"], rows)


if __name__ == "__main__":
    main()
