#!/usr/bin/env python3
"""Line failures from some of a grid's buses, on recordings that NumPy makes by RK4."""

import argparse
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from runs import edgewise, print_table, results
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

Array = NDArray[np.float64]
RATE, SECONDS, KAPPA, DAMPING = 30, 40, 30, 0.2
NOISE, OFFSET, DRIFT, DROPPED, LOAD_NOISE, WEIGHT_ERROR = 1e-3, 0.01, 0.1, 0.02, 0.01, 0.02
# What happens, as the number of cuts or -1 for a lost load, and the shares of buses that see it.
CASES = {1: (0.1, 0.2, 0.5), 2: (0.2,), 0: (0.2,), -1: (0.2,)}


class Grid(NamedTuple):
    """The incidence matrix is line x bus."""

    names: list[str]
    lines: pd.DataFrame
    incidence: sparse.csr_array
    powers: Array

    def rest(self, weights: Array) -> Array:
        angles, across = np.zeros(len(self.names)), self.incidence
        for _ in range(20):
            stiffness = across.T @ sparse.diags_array(weights * np.cos(across @ angles)) @ across
            excess = self.powers / KAPPA - across.T @ (weights * np.sin(across @ angles))
            angles[1:] += spsolve(stiffness.tocsc()[1:, 1:], excess[1:])
        return angles

    def draw_cuts(self, count: int, flows: Array, random: np.random.Generator) -> list[int]:
        """Among the lines with more than median flow, and leaving the grid in one piece."""
        while True:
            cuts = random.choice(np.flatnonzero(flows > np.median(flows)), count, replace=False)
            left = self.incidence[np.setdiff1d(np.arange(len(flows)), cuts)]
            if connected_components(left.T @ left)[0] == 1:
                return list(cuts)


def read_grid(source: Path, folder: Path) -> Grid:
    """Edgewise supplies the weights and the powers, and nothing else."""
    setting = f"Data.directory={source}"
    edgewise("simulate", "power-grid", "--set", setting, "--out", folder, "--overwrite")
    lines = pd.read_csv(folder / "network.csv", dtype={"source": str, "target": str})
    buses = pd.read_csv(folder / "frequencies.csv", dtype={"node": str})
    names = list(buses.node)
    unit = sparse.eye_array(len(names), format="csr")
    incidence = (
        unit[lines.source.map(names.index).array] - unit[lines.target.map(names.index).array]
    )
    return Grid(names, lines, incidence, buses.frequency.to_numpy())


def swing(grid: Grid, event: int, runs: int, seed: int) -> tuple[Array, list[list[int]], Array]:
    """The angles by time, bus and run; each run's cuts; and the time of its event."""
    random = np.random.default_rng([seed, event + 1])
    across, along = grid.incidence, grid.incidence.T.tocsr()
    errors = 1 + WEIGHT_ERROR * random.normal(size=(len(grid.lines), runs))
    weights = grid.lines.weight.to_numpy()[:, None] * errors
    angles = np.array([grid.rest(column) for column in weights.T]).T
    flows = np.abs(weights * np.sin(across @ angles))
    cuts = [grid.draw_cuts(max(event, 0), column, random) for column in flows.T]
    lost = random.choice(np.argsort(np.abs(grid.powers))[len(grid.powers) // 2 :], runs)
    steps = random.integers(10 * RATE, 20 * RATE, runs)
    damping = DAMPING * random.choice([0.8, 1.2], runs)
    powers = np.repeat(grid.powers[:, None], runs, axis=1)
    wander, state = np.zeros_like(powers), np.array([angles, 0 * angles])
    path, h = np.empty((RATE * SECONDS, *angles.shape)), 1 / RATE

    def slope(now: Array) -> Array:
        pull = along @ (weights * np.sin((across @ now[0]).astype(np.float32)))
        return np.array([now[1], powers * (1 + wander) - KAPPA * pull - damping * now[1]])

    for t in range(len(path)):
        path[t] = state[0]
        for run in np.flatnonzero(steps == t):
            weights[cuts[run], run] = 0
            powers[lost[run], run] *= event >= 0
        # Each load wanders with a memory of 10 s.
        wander += LOAD_NOISE * np.sqrt(h / 5) * random.normal(size=wander.shape) - wander * h / 10
        k1 = slope(state)
        k2 = slope(state + h / 2 * k1)
        k3 = slope(state + h / 2 * k2)
        state += h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(state + h * k3))
    return path, cuts, steps / RATE


def record(grid: Grid, angles: Array, share: float, random: np.random.Generator) -> pd.DataFrame:
    seen = random.choice(len(grid.names), round(share * len(grid.names)), replace=False)
    frequency = DRIFT * (random.normal() + np.cumsum(random.normal(size=len(angles))) / RATE)
    read = angles[:, seen] + np.cumsum(frequency)[:, None] / RATE
    read += OFFSET * random.normal(size=len(seen)) + NOISE * random.normal(size=read.shape)
    read[random.uniform(size=read.shape) < DROPPED] = np.nan
    table = pd.DataFrame(np.angle(np.exp(1j * read)), columns=[grid.names[bus] for bus in seen])
    return table.assign(time=np.arange(len(angles)) / RATE)


def score(grid: Grid, run: Path, cuts: list[list[int]], times: Array) -> list[object]:
    names = [frozenset(pair) for pair in zip(grid.lines.source, grid.lines.target, strict=True)]
    rows = []
    for point, lines in pd.read_parquet(run / "outages").groupby("point", observed=True):
        cut = {names[line] for line in cuts[int(str(point))]}
        lines = lines.sort_values("prob_failed", ascending=False)
        ranked = [frozenset(pair) for pair in zip(lines.source, lines.target, strict=True)]
        credible = {line for line, held in zip(ranked, lines.in_credible_set, strict=True) if held}
        top = lines.prob_failed.max()
        rows.append([set(ranked[: len(cut)]) == cut, cut <= credible, len(credible), top])
    right, held, sizes, tops = np.array(rows).T
    late = np.array([row.get("failure_time") or np.nan for row in results(run)]) - times
    found = [int(right.sum()), int(held.sum()), np.median(sizes)] if cuts[0] else [""] * 3
    timing = f"{np.nanmedian(np.abs(late)):.2f} s" if np.isfinite(late).mean() > 0.5 else ""
    poor = sum(row["verdict"] != "trusted" for row in results(run))
    return [*found, (tops > 0.5).sum(), (tops >= 0.95).sum(), timing, poor]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("grids", type=Path, nargs="+", help="folders, or MATPOWER cases")
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    table = []
    for source in options.grids:
        folder = options.out.resolve() / source.stem
        grid = read_grid(source, folder)
        files = [folder / f"{run}.parquet" for run in range(options.runs)]
        flags = ["--network", folder / "network.csv", "--frequencies", folder / "frequencies.csv"]
        flags += ["--set", f"Data.series=!sweep {json.dumps(list(map(str, files)))}", "--overwrite"]
        for event, shares in CASES.items():
            path, cuts, times = swing(grid, event, options.runs, options.seed)
            for share in shares:
                for run, file in enumerate(files):
                    random = np.random.default_rng([options.seed, run])
                    record(grid, path[:, :, run], share, random).to_parquet(file)
                edgewise("outages", files[0], *flags, "--out", folder / "run")
                figures = score(grid, folder / "run", cuts, times)
                table.append([source.stem, "A load" if event < 0 else event, share, *figures])
    header = ["Grid", "Cuts", "Share", "Likeliest right", "In the set", "Median size"]
    print_table([*header, "Alarms", "Certain", "Error in time", "Not trusted"], table)


if __name__ == "__main__":
    main()
