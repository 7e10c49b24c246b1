#!/usr/bin/env python3
"""Score `infer` on typed equations, against data that another program simulated.

Each FOLDER holds one seed: a folder for each system, with series.csv, truth.csv (source, target,
weight), values.csv (name, node, value) and the equations in model.txt.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from runs import infer_all, print_table, results


def constants_inside(run: Path, point: int, system: Path) -> list[bool]:
    """For each true constant, whether its 90% interval holds it."""
    rows = pd.read_parquet(run / "parameters", filters=[("point", "=", point)])
    draws = rows.explode(["targets", "values"]).astype({"values": float})
    ends = draws.groupby(["name", "targets"])["values"].quantile(np.array([0.05, 0.95])).unstack()
    truth = pd.read_csv(system / "values.csv")
    found = ends.loc[
        list(zip("constant " + truth.name, truth.groupby("name").cumcount(), strict=True))
    ]
    return list((found[0.05].to_numpy() <= truth.value) & (truth.value <= found[0.95].to_numpy()))


def score(systems: list[Path], model: str, run: Path, constants: bool) -> list[object]:
    infer_all([one / "series.csv" for one in systems], run, "--model", model)
    edges = pd.read_parquet(run / "edges")
    tables, errors, inside = [], [], []
    for point, system in enumerate(systems):
        truth = pd.read_csv(system / "truth.csv")
        own = edges[edges.point == point].merge(truth, how="outer", on=["source", "target"])
        own = own.fillna({"weight": 0, "estimate": 0}).assign(found=own.found.eq(True))
        tables.append(own)
        errors.append((own.estimate - own.weight).abs().sum() / own.weight.abs().sum())
        inside += constants_inside(run, point, system) if constants else []
    table = pd.concat(tables)
    real = table[table.weight != 0]
    return [
        f"{sum(errors) / len(errors):.1%}",
        f"{((real.lower <= real.weight) & (real.weight <= real.upper)).mean():.0%}",
        f"{sum(inside) / len(inside):.0%}" if inside else "",
        f"{real.found.mean():.0%}",
        f"{(table.found & (table.weight == 0)).sum()} of {table.found.sum()}",
        f"{sum(row['verdict'] == 'trusted' for row in results(run))} of {len(systems)}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--out", type=Path, default=Path("out/equations"))
    parser.add_argument("--systems", nargs="+")
    args = parser.parse_args()
    rows = []
    for name in args.systems or sorted(one.name for one in args.folders[0].iterdir()):
        systems = [folder.resolve() / name for folder in args.folders]
        model = (systems[0] / "model.txt").read_text()
        rows.append([f"`{name}`", *score(systems, model, args.out / name, True)])
        if name == "genes":
            wrong = model.replace("h in [1, 6]", "h = 2")
            rows.append(
                ["The same with `h = 2`", *score(systems, wrong, args.out / "wrong", False)]
            )
    header = ["System", "Error", "Coverage", "Of constants", "Found", "False", "Trusted"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
