#!/usr/bin/env python3
"""The accuracy and the speed of the method `ensemble`."""

import os
from pathlib import Path

import faults
import pandas as pd
import recordings
from runs import ROOT, edgewise, print_table, results, run_parts

HEADER = ["Error", "Coverage", "False", "Trusted"]


def simulated(out: Path, *settings: str, config: str = "quickstart") -> float:
    sets = [word for setting in settings for word in ("--set", setting)]
    return edgewise("run", config, "--out", out, "--overwrite", *sets)


def table_of(run: Path) -> pd.DataFrame:
    """A row for each point and method, with its claims and its false ones."""
    edges = pd.read_parquet(run / "edges")
    truth = pd.read_parquet(run / "networks").query("role == 'truth'").explode("sources").dropna()
    real = set(zip(truth.point, truth.target, truth.sources, strict=True))
    pairs = zip(edges.point, edges.target_index, edges.source_index, strict=True)
    absent = pd.Series([pair not in real for pair in pairs], index=edges.index)
    claims = edges.assign(false=edges.found & absent).groupby(["point", "method"])
    return pd.DataFrame(results(run)).join(claims[["found", "false"]].sum(), on=["point", "method"])


def cells(rows: pd.DataFrame, error: str) -> list[str]:
    return [
        f"{rows[error].mean():.3g}",
        f"{rows.coverage.mean():.0%}",
        f"{rows.false.sum()} of {rows.found.sum()}",
        f"{(rows.verdict == 'trusted').sum()} of {len(rows)}",
    ]


def calibration(out: Path) -> None:
    """The six rows of calibration.yml, ten networks each."""
    simulated(out / "calibration", "methods=ensemble", "chains=400", config="calibration")
    table = table_of(out / "calibration")
    rows = [[row + 1, *cells(table[table.point % 6 == row], "l1_error")] for row in range(6)]
    print_table(["Row", *HEADER], rows)


def faulty(out: Path) -> None:
    cases = ["clean", "noisy", "all-at-once"]
    made = [faults.make(out, case, seed, "plain") for case in cases for seed in range(5)]
    parts = []
    for raw in {recordings.CASES[case].raw for case in cases}:
        some = [one for one in made if recordings.CASES[one.case].raw == raw]
        flags = ["--method", "ensemble", *["--signals"] * raw]
        parts.append(faults.score(some, out / f"faulty-{raw}", False, *flags))
    table = pd.concat(parts).groupby("case", sort=False)
    print_table(["Case", *HEADER], [[case, *cells(own, "error")] for case, own in table])


def data(nodes: int, series: str, steps: int, dt: float) -> str:
    recipe = f"N: {nodes}, training_set_size: {series}, num_steps: {steps}, sigma: 1e-3"
    return f"Data={{dt: {dt}, synthetic_data: {{{recipe}, network: {{mean_degree: 6}}}}}}"


def growth(out: Path) -> None:
    """The uncertainty of the degrees as the data grow, under both neural methods."""
    sizes = [10, 20, 40, 80, 160]
    sweep = data(16, f"!sweep {sizes}", 5, 0.02)
    simulated(out / "growth", "methods=[neural, ensemble]", "chains=~", sweep)
    table = pd.DataFrame(results(out / "growth"))
    spread = table.pivot(index="point", columns="method", values="degree_hellinger")
    rows = [[size, *(f"{value:.2g}" for value in spread.loc[n])] for n, size in enumerate(sizes)]
    print_table(["Series", *spread.columns], rows)


def speed(out: Path) -> None:
    """Whole commands. EDGEWISE_NEURAL_CHAINS sets how many chains of `neural` are timed."""
    chains = int(os.environ.get("EDGEWISE_NEURAL_CHAINS", "1000"))
    rows = []
    for method, draws, nodes, series, steps in [
        ("neural", chains, 16, 10, 5),
        ("ensemble", 1000, 16, 10, 5),
        ("ensemble", 10_000, 16, 10, 5),
        ("ensemble", 1000, 100, 75, 10),
        ("ensemble", 100, 1000, 100, 10),
    ]:
        settings = [f"methods={method}", f"chains={draws}", data(nodes, str(series), steps, 0.02)]
        seconds = simulated(out / "speed", *settings, config=str(ROOT / "conf/quickstart.yml"))
        coverage = results(out / "speed")[0]["coverage"]
        rows.append([method, nodes, draws, f"{seconds:.0f} s", f"{coverage:.0%}"])
    print_table(["Method", "N", "Chains", "Time", "Coverage"], rows)


if __name__ == "__main__":
    run_parts(__doc__, {part.__name__: part for part in (calibration, faulty, growth, speed)})
