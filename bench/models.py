#!/usr/bin/env python3
"""Compare `calibrated` with `ols` on seeded simulations of the models with rates."""

import argparse
from pathlib import Path
from statistics import mean

from runs import ROOT, edgewise, print_table, results

MODELS = ["lotka-volterra", "sis", "michaelis-menten"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/models"))
    out = parser.parse_args().out
    edgewise("run", ROOT / "conf/models.yml", "--out", out, "--overwrite")
    every = results(out)

    def average(model: str, method: str, metric: str) -> float:
        own = [row for row in every if row["parameters"]["model"] == model]
        return float(mean(row[metric] for row in own if row["method"] == method))

    rows = [
        [
            f"`{model}`",
            f"{average(model, 'ols', 'relative_l1_error'):.2%}",
            f"{average(model, 'calibrated', 'relative_l1_error'):.2%}",
            f"{average(model, 'calibrated', 'coverage'):.0%}",
        ]
        for model in MODELS
    ]
    print_table(["Model", "Error of `ols`", "Error of `calibrated`", "Coverage"], rows)


if __name__ == "__main__":
    main()
