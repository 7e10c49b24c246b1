#!/usr/bin/env python3
"""Score `infer` on the ordinary troubles of real data, with no flag but the model and --inputs."""

from pathlib import Path

import numpy as np
import pandas as pd
from runs import infer_all, parts_parser, print_table, results
from troubled_data import CASES, Array

WITH_EQUATIONS = ["--directed", "--method", "calibrated"]
PARTS = {
    **{name: [name, "auto"] for name in CASES if name != "transients"},
    "treated": ["treated", "auto", "--inputs", "dose"],
    "drivers-linear": ["drivers", "linear", *WITH_EQUATIONS],
    "transients": ["transients", "lotka-volterra", *WITH_EQUATIONS],
}


def scores(run: Path, truths: list[Array], weighted: bool) -> list[object]:
    """Over all seeds, of the edges between two nodes."""
    edges = pd.read_parquet(run / "edges").query("source != target and source != 'dose'")
    ends = zip(edges.point, edges.target.str[1:], edges.source.str[1:], strict=True)
    true = pd.Series([truths[point][int(i), int(j)] for point, i, j in ends], edges.index)
    weights = np.concatenate([a[~np.eye(len(a), dtype=bool)] for a in truths])
    count, total = np.count_nonzero(weights), np.abs(weights).sum()
    error = ((edges.estimate - true).abs().sum() + total - true.abs().sum()) / total
    covered = ((true != 0) & true.between(edges.lower, edges.upper)).sum() / count
    rows, likely = results(run), edges.confidence >= 0.8
    invented = sum(
        any("driver" in said or "cycle" in said for said in row["assumptions"]) for row in rows
    )
    return [
        sum(row["verdict"] == "trusted" for row in rows),
        f"{(edges.found & (true != 0)).sum()} of {count}",
        (edges.found & (true == 0)).sum(),
        f"{(likely & (true != 0)).sum()} of {likely.sum()}",
        invented,
        f"{error:.1%}, {covered:.0%}" if weighted else "",
    ]


def main() -> None:
    parser = parts_parser(__doc__, PARTS)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 6))
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    table = []
    for part in options.parts:
        case, model, *flags = PARTS[part]
        made = [CASES[case](np.random.default_rng(seed)) for seed in options.seeds]
        files = [options.out / f"{case}-{seed}.csv" for seed in options.seeds]
        for file, (frame, _) in zip(files, made, strict=True):
            frame.to_csv(file, index=False, float_format="%.9g")
        infer_all(files, options.out / part, "--model", model, *flags)
        truths = [truth for _, truth in made]
        table.append([case, model, *scores(options.out / part, truths, model != "auto")])
    header = ["Case", "Model", "Trusted", "Found", "False", "Likely and true"]
    print_table([*header, "With a driver or cycle", "Error, coverage"], table)


if __name__ == "__main__":
    main()
