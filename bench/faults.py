#!/usr/bin/env python3
"""Score `infer` on the faulty recordings of recordings.py, and print the tables."""

import argparse
import dataclasses
import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import recordings
from numpy.typing import NDArray
from runs import edgewise, infer_all, print_table, results

Array = NDArray[np.float64]


class Made(NamedTuple):
    case: str
    file: Path
    truth: Array


def make(folder: Path, name: str, seed: int, form: str, longer: int = 1) -> Made:
    """A case as the simulator makes it, or changed as `form` says."""
    case = recordings.CASES[name]
    case = dataclasses.replace(case, series=case.series * longer)
    rng = np.random.default_rng(seed)
    truth = recordings.network(case, rng)
    if "directed" in form:
        truth = np.triu(truth) + np.tril(recordings.network(case, rng))
    path = recordings.phases(case, truth, rng)
    if form == "changing":
        half = case.series // 2
        path[half:] = recordings.phases(case, recordings.network(case, rng), rng)[half:]
    elif form == "walks":
        path, truth = 0.05 * rng.standard_normal(path.shape).cumsum(axis=1), 0 * truth
    elif form == "shuffled":
        path, truth = path[:, rng.permutation(path.shape[1])], 0 * truth
    seen = recordings.observe(case, path, rng)
    if form == "wrapped" and not case.raw:
        seen %= 2 * np.pi
    place = folder / f"{form}-{name}-{seed}-{longer}"
    recordings.write(place, seen, case.dt, truth)
    return Made(name, place / "series.csv", truth)


def score(made: list[Made], run: Path, directed: bool, *flags: object) -> pd.DataFrame:
    """A row for each recording and method."""
    infer_all([one.file for one in made], run, *flags, *["--directed"] * directed)
    edges = pd.read_parquet(run / "edges")
    rows = []
    for result in results(run):
        one = made[result["point"]]
        own = edges[(edges.point == result["point"]) & (edges.method == result["method"])]
        truth = one.truth if directed else np.tril(np.maximum(one.truth, one.truth.T))
        weight = truth[own.target_index, own.source_index]
        missed = truth.sum() - weight.sum()
        inside = (weight > 0) & (own.lower <= weight) & (weight <= own.upper)
        rows.append(
            {
                "case": one.case,
                "method": result["method"],
                "error": ((own.estimate - weight).abs().sum() + missed) / max(truth.sum(), 1),
                "coverage": inside.sum() / max((truth > 0).sum(), 1),
                "found": own.found.sum(),
                "false": (own.found & (weight == 0)).sum(),
                "verdict": result["verdict"],
            }
        )
    return pd.DataFrame(rows)


def accuracy(args: Any, form: str) -> None:
    made = [make(args.out, c, seed, form) for c in recordings.CASES for seed in args.seeds]
    flags = ["--chains", args.chains, *(["--method", "calibrated"] if form != "plain" else [])]
    parts = []
    for raw in (False, True):
        some = [one for one in made if recordings.CASES[one.case].raw == raw]
        run = args.out / f"run-{form}-{raw}"
        parts.append(score(some, run, form == "directed", *flags, *["--signals"] * raw))
    table = pd.concat(parts)
    rows = []
    for case in recordings.CASES:
        own = table[(table.case == case) & (table.method == "calibrated")]
        neural = table[(table.case == case) & (table.method == "neural")].error
        rows.append(
            [
                f"`{case}`",
                f"{own.error.mean():.2%} ({own.error.max():.2%})",
                f"{own.coverage.mean():.0%}",
                f"{own.false.sum()} of {own.found.sum()}",
                f"{(own.verdict == 'trusted').sum()} of {len(own)}",
                f"{neural.mean():.2%} ({neural.max():.2%})" if len(neural) else "",
            ]
        )
    print_table([form, "Error (worst)", "Coverage", "False", "Trusted", "`neural`"], rows)


def traps(args: Any) -> None:
    forms = ["shuffled", "walks", "changing", "directed-as-undirected"]
    made = [
        make(args.out, "clean", seed, form)._replace(case=form)
        for form in forms
        for seed in args.seeds
    ]
    flags = ["--chains", args.chains, "--method", "calibrated"]
    table = score(made, args.out / "run-traps", False, *flags).groupby("case", sort=False)
    rows = [[form, own.verdict.value_counts().to_dict(), own.found.sum()] for form, own in table]
    print_table(["Trap", "Verdicts", "Claimed"], rows)


def measured(made: Made, out: Path) -> tuple[float, float]:
    """The seconds of a default `infer`, and the largest heap in MB that outlived a collection."""
    log = out / "collections.log"
    os.environ["_JAVA_OPTIONS"] = f"-Xmn200m -Xlog:gc:file={log}"
    flags = ["--signals"] * (made.case == "signals")
    run = out / "run-timed"
    seconds = edgewise("infer", made.file, "--out", run, "--overwrite", *flags)
    del os.environ["_JAVA_OPTIONS"]
    lines = [line for line in log.read_text().splitlines() if "M->" in line]
    return seconds, max(int(line.split("M->")[1].split("M")[0]) for line in lines)


def speed(args: Any) -> None:
    rows: list[list[object]] = []
    for case, longer in [*((case, 1) for case in args.timed), (args.timed[-1], 10)]:
        seconds, heap = measured(make(args.out, case, 0, "plain", longer), args.out)
        rows.append([f"`{case}`", longer, f"{seconds:.0f} s", heap])
    print_table(["Case", "Length", "Time", "Heap, MB"], rows)


def main() -> None:
    parts = ["plain", "wrapped", "directed", "traps", "speed"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/faults"))
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts[:-1])
    parser.add_argument("--seeds", type=int, nargs="+", default=range(5))
    parser.add_argument("--chains", type=int, default=4)
    parser.add_argument("--timed", nargs="+", default=["clean", "signals", "noisy", "all-at-once"])
    args = parser.parse_args()
    args.out = args.out.resolve()
    for part in args.parts:
        if part == "traps":
            traps(args)
        elif part == "speed":
            speed(args)
        else:
            accuracy(args, part)


if __name__ == "__main__":
    main()
