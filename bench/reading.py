#!/usr/bin/env python3
"""Time and memory of `check` on a recording, and on one ten times as long, in each format."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from runs import EDGEWISE, cost

NODES = 50
WRITERS: dict[str, Callable[[pd.DataFrame, Path], object]] = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "npy": lambda frame, path: np.save(path, frame.to_numpy()),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--formats", nargs="+", default=list(WRITERS), choices=list(WRITERS))
    parser.add_argument("--launcher", type=Path, default=EDGEWISE, help="of another checkout")
    options = parser.parse_args()
    values = np.random.default_rng(0).normal(size=(10 * options.rows, NODES))
    frame = pd.DataFrame(values).add_prefix("n")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.formats:
            path = Path(folder) / f"series.{name}"
            costs = []
            for rows in (options.rows, 10 * options.rows):
                WRITERS[name](frame[:rows], path)
                flags = ["--model", "linear", "--dt", 1, "--method", "ols"]
                costs.append(cost("check", path, *flags, launcher=options.launcher))
            (short, _, small), (long, _, large) = costs
            print(
                f"{name}: {short:.1f} s to {long:.1f} s ({long / short:.1f} times),",
                f"{small:.0f} MB to {large:.0f} MB ({large / small:.1f} times)",
            )


if __name__ == "__main__":
    main()
