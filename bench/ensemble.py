#!/usr/bin/env python3
"""The accuracy and the speed of the method `ensemble`."""

from pathlib import Path

import faults
import matplotlib.pyplot as plt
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
    """Draws the uncertainty of the degrees as the data grow: medians over five networks."""
    sweep = data(16, "!sweep [5, 10, 20, 40, 80, 160]", 5, 0.02)
    simulated(
        out / "growth", "methods=[neural, ensemble]", "chains=~", "seed=!sweep {range: [5]}", sweep
    )
    table = pd.DataFrame(results(out / "growth"))
    table["series"] = [row["Data.synthetic_data.training_set_size"] for row in table.parameters]
    figure, _ = plt.subplots(1, 3, figsize=(12.6, 3.4), layout="tight")
    for axes, kind in zip(
        figure.axes, ("hellinger", "relative_entropy", "total_deviation"), strict=True
    ):
        medians = table.pivot_table(f"degree_{kind}", "series", "method", "median")
        medians.plot(ax=axes, loglog=True, marker="o", ylabel=f"degree_{kind}")
        print(medians)
    figure.savefig(ROOT / "docs/figures/growth.png", dpi=90, metadata={"Software": None})


def speed(out: Path) -> None:
    """Whole commands."""
    rows = []
    for method, draws, nodes, series, steps in [
        ("neural", 1000, 16, 10, 5),
        ("ensemble", 1000, 16, 10, 5),
        ("ensemble", 10_000, 16, 10, 5),
        ("ensemble", 1000, 100, 75, 10),
        ("ensemble", 100, 1000, 100, 10),
    ]:
        settings = [f"methods={method}", f"chains={draws}", data(nodes, str(series), steps, 0.02)]
        seconds = simulated(out / "speed", *settings)
        coverage = results(out / "speed")[0]["coverage"]
        rows.append([method, nodes, draws, f"{seconds:.0f} s", f"{coverage:.0%}"])
    print_table(["Method", "N", "Chains", "Time", "Coverage"], rows)


if __name__ == "__main__":
    run_parts(__doc__, {part.__name__: part for part in (calibration, faulty, growth, speed)})
