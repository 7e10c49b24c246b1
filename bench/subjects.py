#!/usr/bin/env python3
"""Score --subject and --compare, beside separate regressions with t-tests and a mixed model.

The part `mood` reads studies/mood.csv from the folder in EDGEWISE_DATA.
"""

import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from runs import edgewise, infer_all, print_table, results, run_parts
from scipy import stats
from statsmodels.regression.mixed_linear_model import MixedLM, MixedLMParams
from troubled_data import Array, opposed, subjects

SEEDS = range(1, 11)
STUDY = ["--subject", "person", "--compare", "group"]
MODELS = {"linear": ["--model", "linear", "--directed"], "auto": ["--model", "auto"]}
NODES = [f"n{i}" for i in range(10)]
PAIRS = ~np.eye(len(NODES), dtype=bool)
MOOD = ["--model", "auto", "--subject", "subj_id", "--compare", "group"]
MOOD += ["--series-column", "dayno", "--time-column", "beep"]


class Answer(NamedTuple):
    """What a method says of one study. Weights are None where they have other units."""

    differs: Array
    bounds: Array | None = None
    own: Array | None = None


def matrix(rows: pd.DataFrame, column: str) -> Array:
    values = np.zeros(PAIRS.shape)
    values[rows.target.str[1:].astype(int), rows.source.str[1:].astype(int)] = rows[column]
    return values


def ours(run: Path, point: int, weighted: bool) -> Answer:
    edges, own, differences = (
        pd.read_parquet(run / name).query(f"point == {point}")
        for name in ("edges", "subjects", "differences")
    )
    if not weighted:
        return Answer(matrix(differences, "found"))
    people = [matrix(rows, "estimate") for _, rows in own.groupby(own.subject.astype(int))]
    bounds = np.array([matrix(edges, "lower"), matrix(edges, "upper")])
    return Answer(matrix(differences, "found"), bounds, np.array(people))


def steps(frame: pd.DataFrame) -> list[tuple[Array, Array]]:
    """Each series' states before and after a step, less their means."""
    states = [rows[NODES].to_numpy() for _, rows in frame.groupby(["person", "group"])]
    return [(x[:-1] - x[:-1].mean(0), x[1:] - x[1:].mean(0)) for x in states]


def claimed(p_values: Array) -> Array:
    differs = np.zeros(PAIRS.shape)
    differs[PAIRS] = stats.false_discovery_control(np.nan_to_num(p_values[PAIRS], nan=1)) <= 0.05
    return differs


def separate(frame: pd.DataFrame) -> Answer:
    own = np.array([np.linalg.lstsq(x, y)[0].T for x, y in steps(frame)])
    within = len(own) > frame.person.nunique()
    test = (stats.ttest_rel if within else stats.ttest_ind)(own[1::2], own[::2])
    own = (own[::2] + own[1::2]) / 2 if within else own
    bounds = stats.t.interval(0.9, len(own) - 1, own.mean(0), stats.sem(own))
    return Answer(claimed(test.pvalue), np.array(bounds), own)


def mixed(frame: pd.DataFrame) -> Answer:
    """One model for each target, with independent random slopes, as mlVAR has them."""
    each = steps(frame)
    x, y = (np.concatenate(side) for side in zip(*each, strict=True))
    person = np.repeat(np.arange(len(each)), len(each[0][0]))
    fixed, size = np.hstack([x, x * (person[:, None] % 2 - 0.5)]), len(NODES)
    free = MixedLMParams.from_components(np.ones(2 * size), np.eye(size))
    # From its own start, with variances of one, the optimiser does not arrive.
    start = MixedLMParams.from_components(np.zeros(2 * size), 0.003 * np.eye(size))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fits = [MixedLM(own, fixed, person, x).fit(start, free=free, method="bfgs") for own in y.T]
    means = np.array([fit.fe_params for fit in fits])
    errors = np.array([fit.bse_fe for fit in fits])
    own = np.array([[fit.random_effects[s] for fit in fits] for s in range(len(each))])
    own += means[:, :size] + (np.arange(len(each))[:, None, None] % 2 - 0.5) * means[:, size:]
    bounds = np.array(stats.norm.interval(0.9, means[:, :size], errors[:, :size]))
    return Answer(claimed(2 * stats.norm.sf(np.abs(means / errors)[:, size:])), bounds, own)


def scores(answers: list[Answer], made: list[Any]) -> list[object]:
    differs = np.array([answer.differs for answer in answers]) != 0
    real = np.array([change for _, _, change, _ in made]) != 0
    covered, errors = [], []
    for answer, (_, a, change, own) in zip(answers, made, strict=True):
        if answer.bounds is not None and answer.own is not None:
            mean = a + change / 2
            covered += list(((answer.bounds[0] <= mean) & (mean <= answer.bounds[1]))[a != 0])
            true = own.reshape(len(answer.own), -1, *a.shape).mean(1)
            errors.append(np.abs(answer.own - true)[:, PAIRS].mean())
    return [
        f"{(differs & real).sum()} of {real.sum()}",
        (differs & ~real).sum(),
        (differs & ~real).any(axis=(1, 2)).sum(),
        f"{np.mean(covered):.0%}" if covered else "",
        f"{np.mean(errors):.4f}" if errors else "",
    ]


def studies(
    out: Path, name: str, peers: list[Callable[[pd.DataFrame], Answer]], **how: Any
) -> None:
    made = [subjects(np.random.default_rng(seed), **how) for seed in SEEDS]
    files = [out / f"{name}-{seed}.csv" for seed in SEEDS]
    for file, (frame, *_) in zip(files, made, strict=True):
        frame.to_csv(file, index=False, float_format="%.9g")
    table = []
    for model, flags in MODELS.items():
        run = out / f"{name}-{model}"
        infer_all(files, run, *flags, *STUDY)
        answers = [ours(run, point, model == "linear") for point in range(len(files))]
        edges = pd.read_parquet(run / "edges").groupby("point")
        real = np.array([a for _, a, _, _ in made]) != 0
        found = np.array([matrix(rows, "found") for _, rows in edges]) != 0
        likely = np.array([matrix(rows, "confidence") for _, rows in edges]) >= 0.8
        trusted = sum(row["verdict"] == "trusted" for row in results(run))
        said = [f"{(claims & real).sum()} of {claims.sum()}" for claims in (found, likely)]
        table.append([name, model, *scores(answers, made), trusted, *said])
    for peer in peers:
        answers = [peer(frame) for frame, *_ in made]
        table.append([name, peer.__name__, *scores(answers, made), "", "", ""])
    header = ["Study", "Method", "Differences", "False", "Runs with a false one", "Coverage"]
    print_table([*header, "Subjects' error", "Trusted", "Found and true", "Likely and true"], table)


def opposite(out: Path) -> None:
    file, run = out / "opposed.csv", out / "opposed"
    opposed(np.random.default_rng(1))[0].to_csv(file, index=False)
    for model, flags in MODELS.items():
        for more in (["--method", "calibrated"], ["--subject", "series"]):
            edgewise("infer", file, "--out", run, "--overwrite", *flags, *more)
            edges = pd.read_csv(run / "edges.csv").query("source != target and prob_edge > 0.5")
            print(model, *more, results(run)[0]["verdict"], *results(run)[0]["reasons"])
            print(edges[["source", "target", "estimate", "found", "confidence", "spread"]])


def mood(out: Path) -> None:
    source = Path(os.environ["EDGEWISE_DATA"], "studies/mood.csv")
    seconds = edgewise("infer", source, "--out", out / "mood", "--overwrite", *MOOD)
    print(f"The whole study takes {seconds:.0f} s.", *results(out / "mood")[0]["reasons"])
    group = pd.read_csv(source).query("group == 1")
    people, files = group.subj_id.unique(), [out / f"split-{seed}.csv" for seed in range(20)]
    for seed, file in enumerate(files):
        half = np.random.default_rng(seed).permutation(people)[: len(people) // 2]
        group.assign(group=1 + group.subj_id.isin(half)).to_csv(file, index=False)
    infer_all(files, out / "splits", *MOOD, "--chains", 2)
    claims = pd.read_parquet(out / "splits/differences").groupby("point").found.any()
    mixed_runs = sum(row["checks"]["unmixed"] == "passed" for row in results(out / "splits"))
    print(f"{claims.sum()} of {len(claims)} splits claim a difference; {mixed_runs} could have.")


def scale(out: Path) -> None:
    table = []
    for people in (100, 400, 1600):
        file, run = out / f"scale-{people}.csv", out / f"scale-{people}"
        subjects(np.random.default_rng(1), people=people)[0].to_csv(file, index=False)
        command = ["infer", file, "--out", run, "--overwrite", "--master", "local[2]"]
        seconds = edgewise(*command, *MODELS["linear"], *STUDY)
        table.append([people, len(pd.read_parquet(run / "chains")), f"{seconds:.0f} s"])
    print_table(["Subjects", "Blocks of chains", "Time"], table)


PARTS: dict[str, Callable[[Path], None]] = {
    "groups": lambda out: studies(out, "groups", [separate]),
    "alike": lambda out: studies(out, "alike", [separate], differing=0),
    "within": lambda out: studies(out, "within", [separate], people=20, within=True),
    "short": lambda out: studies(out, "short", [separate], people=400, rows=12),
    "mixed": lambda out: print(*mixed_scores(4), *mixed_scores(0), sep=" | "),
    "opposed": opposite,
    "mood": mood,
    "scale": scale,
}


def mixed_scores(differing: int) -> list[object]:
    made = [subjects(np.random.default_rng(seed), differing) for seed in SEEDS]
    return scores([mixed(frame) for frame, *_ in made], made)


if __name__ == "__main__":
    run_parts(__doc__, PARTS)
