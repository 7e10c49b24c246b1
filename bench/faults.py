#!/usr/bin/env python3
"""Score `infer` on the faulty recordings of an independent simulator, and print the tables."""

import argparse
import dataclasses
import importlib.util
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from runs import EDGEWISE, edgewise, infer_all, print_table, results

Array = NDArray[np.float64]


class Made(NamedTuple):
    case: str
    file: Path
    truth: Array


def load(script: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location("recordings", script)
    if spec is None or spec.loader is None:
        sys.exit(f"{script} is not a Python file")
    module = sys.modules["recordings"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def make(peer: ModuleType, folder: Path, name: str, seed: int, form: str, longer: int = 1) -> Made:
    """A case as the simulator makes it, or changed as `form` says."""
    case = peer.CASES[name]
    case = dataclasses.replace(case, series=case.series * longer)
    rng = np.random.default_rng(seed)
    truth = peer.network(case, rng)
    if "directed" in form:
        truth = np.triu(truth) + np.tril(peer.network(case, rng))
    path = peer.phases(case, truth, rng)
    if form == "changing":
        half = case.series // 2
        path[half:] = peer.phases(case, peer.network(case, rng), rng)[half:]
    elif form == "walks":
        path, truth = 0.05 * rng.standard_normal(path.shape).cumsum(axis=1), 0 * truth
    elif form == "shuffled":
        path, truth = path[:, rng.permutation(path.shape[1])], 0 * truth
    seen = peer.observe(case, path, rng)
    if form == "wrapped" and not case.raw:
        seen %= 2 * np.pi
    place = folder / f"{form}-{name}-{seed}-{longer}"
    peer.write(place, seen, case.dt, truth)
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


def accuracy(peer: ModuleType, args: Any, form: str) -> None:
    made = [make(peer, args.out, c, seed, form) for c in peer.CASES for seed in args.seeds]
    flags = ["--chains", args.chains, *(["--method", "calibrated"] if form != "plain" else [])]
    parts = []
    for raw in (False, True):
        some = [one for one in made if peer.CASES[one.case].raw == raw]
        run = args.out / f"run-{form}-{raw}"
        parts.append(score(some, run, form == "directed", *flags, *["--signals"] * raw))
    table = pd.concat(parts)
    rows = []
    for case in peer.CASES:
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


def traps(peer: ModuleType, args: Any) -> None:
    forms = ["shuffled", "walks", "changing", "directed-as-undirected"]
    made = [
        make(peer, args.out, "clean", seed, form)._replace(case=form)
        for form in forms
        for seed in args.seeds
    ]
    flags = ["--chains", args.chains, "--method", "calibrated"]
    table = score(made, args.out / "run-traps", False, *flags).groupby("case", sort=False)
    rows = [[form, own.verdict.value_counts().to_dict(), own.found.sum()] for form, own in table]
    print_table(["Trap", "Verdicts", "Claimed"], rows)


def measured(launcher: Path, made: Made, out: Path) -> tuple[float, float]:
    """The seconds of a default `infer`, and the largest heap in MB that outlived a collection."""
    log = out / "collections.log"
    os.environ["_JAVA_OPTIONS"] = f"-Xmn200m -Xlog:gc:file={log}"
    flags = ["--signals"] * (made.case == "signals")
    run = out / "run-timed"
    seconds = edgewise("infer", made.file, "--out", run, "--overwrite", *flags, launcher=launcher)
    del os.environ["_JAVA_OPTIONS"]
    lines = [line for line in log.read_text().splitlines() if "M->" in line]
    return seconds, max(int(line.split("M->")[1].split("M")[0]) for line in lines)


def speed(peer: ModuleType, args: Any) -> None:
    def timed(launcher: Path, case: str, longer: int = 1) -> tuple[float, float]:
        return measured(launcher, make(peer, args.out, case, 0, "plain", longer), args.out)

    before, _ = timed(args.released, "clean")
    rows: list[list[object]] = []
    for case, longer in [*((case, 1) for case in args.timed), (args.timed[-1], 10)]:
        seconds, heap = timed(EDGEWISE, case, longer)
        rows.append([f"`{case}`", longer, f"{seconds:.0f} s", f"{seconds / before:.2f}", heap])
    print_table(["Case", "Length", "Time", f"Over the release's {before:.0f} s", "Heap, MB"], rows)


def main() -> None:
    parts = ["plain", "wrapped", "directed", "traps", "speed"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("simulator", type=Path, help="recordings.py")
    parser.add_argument("--out", type=Path, default=Path("out/faults"))
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts[:-1])
    parser.add_argument("--seeds", type=int, nargs="+", default=range(5))
    parser.add_argument("--chains", type=int, default=4)
    parser.add_argument("--released", type=Path, help="for speed: an earlier release's launcher")
    parser.add_argument("--timed", nargs="+", default=["clean", "signals", "noisy", "all-at-once"])
    args = parser.parse_args()
    if "speed" in args.parts and args.released is None:
        parser.error("speed needs --released")
    args.out = args.out.resolve()
    peer = load(args.simulator)
    for part in args.parts:
        if part == "traps":
            traps(peer, args)
        elif part == "speed":
            speed(peer, args)
        else:
            accuracy(peer, args, part)


if __name__ == "__main__":
    main()
