#!/usr/bin/env python3
"""The accuracy and the speed of the method `ensemble`."""

import subprocess
from pathlib import Path

import faults
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import recordings
import troubled_data
from runs import ROOT, Cost, cost, print_table, results, run_parts

HEADER = ["Error", "Coverage", "False", "Trusted"]


def simulated(out: Path, *settings: str, config: str = "quickstart") -> Cost:
    sets = [word for setting in settings for word in ("--set", setting)]
    return cost("run", config, "--out", out, "--overwrite", *sets)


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


def plug_in(out: Path) -> None:
    """The example that has only a force, on ten networks that NumPy simulates."""
    example, classes, jar = ROOT / "examples/sis", out / "classes", out / "sis.jar"
    path = ["-proc:none", "-cp", f"{ROOT}/jobs/target/edgewise.jar", "-d", str(classes)]
    subprocess.run(["javac", *path, f"{example}/example/Sis.java"], check=True)
    subprocess.run(["jar", "cf", jar, "-C", classes, ".", "-C", example, "META-INF"], check=True)
    made = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        truth = (rng.random((10, 10)) < 0.3) * rng.uniform(0.1, 0.9, (10, 10)) * (1 - np.eye(10))
        states = [rng.beta(0.5, 1, (100, 10))]
        for _ in range(3):
            x = states[-1]
            states.append(x + 0.1 * ((1 - x) * (x @ truth.T) - x) + rng.normal(0, 1e-3, x.shape))
        troubled_data.table(np.stack(states, 1), 0.1).to_csv(out / f"sis-{seed}.csv", index=False)
        made.append(faults.Made("sis", out / f"sis-{seed}.csv", truth))
    flags = ["--jars", jar, "--model", "sis", "--method", "ensemble"]
    print_table(HEADER, [cells(faults.score(made, out / "sis", True, *flags), "error")])


def harris_wilson(out: Path) -> None:
    """How many weighted degrees lie in their 90% intervals, in three cities of 60 by 12 zones."""
    city = "{N_origin: 60, N_destination: 12, num_steps: 2000, training_set_size: 500, sigma: 0.14}"
    settings = ["methods=ensemble", "chains=40", "seed=!sweep {range: [3]}"]
    simulated(out / "city", *settings, f"Data.synthetic_data={city}", config="london")
    draws, truth = (pd.read_parquet(out / "city" / table) for table in ("samples", "networks"))
    draws, truth = (table.assign(degree=table.weights.map(sum)) for table in (draws, truth))
    degrees = draws.astype({"point": int}).groupby(["point", "target"]).degree
    true = truth.query("role == 'truth'").astype({"point": int}).set_index(["point", "target"])
    inside = true.degree.sort_index().between(degrees.quantile(0.05), degrees.quantile(0.95))
    verdicts = {row["verdict"] for row in results(out / "city")}
    print_table(
        ["Degrees", "Coverage", "Verdicts"], [[len(inside), f"{inside.mean():.0%}", verdicts]]
    )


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
        used = simulated(out / "speed", *settings)
        coverage = results(out / "speed")[0]["coverage"]
        rows.append([method, nodes, draws, *(f"{each:.0f}" for each in used), f"{coverage:.0%}"])
    print_table(["Method", "N", "Chains", "Seconds", "Of CPU", "MB", "Coverage"], rows)


if __name__ == "__main__":
    parts = calibration, faulty, plug_in, harris_wilson, growth, speed
    run_parts(__doc__, {part.__name__: part for part in parts})
