#!/usr/bin/env python3
"""Score `infer` on recordings that change: rewirings, held nodes and unlinked nodes."""

from collections.abc import Sequence
from pathlib import Path

import changed_data
import numpy as np
import pandas as pd
import ruptures
import troubled_data
from runs import edgewise, print_table, run_parts
from scipy.stats import false_discovery_control, norm
from sklearn.metrics import average_precision_score
from troubled_data import Array

SEEDS = range(20)
LINEAR = ["--model", "linear", "--directed", "--method", "calibrated"]


def by_seed(out: Path, frames: Sequence[pd.DataFrame], *flags: object) -> Path:
    """One job, with a key for each table."""
    keyed = pd.concat([frame.assign(seed=seed) for seed, frame in enumerate(frames)])
    keyed.to_csv(out.with_suffix(".csv"), index=False, float_format="%.7g")
    edgewise("infer", out.with_suffix(".csv"), "--by", "seed", "--out", out, "--overwrite", *flags)
    return out


def scored(run: Path, truths: Sequence[Array]) -> pd.DataFrame:
    edges = pd.read_csv(run / "edges.csv").query("source != target")
    ends = zip(edges.seed, edges.target.str[1:], edges.source.str[1:], strict=True)
    return edges.assign(true=[truths[seed][int(i), int(j)] for seed, i, j in ends])


def trusted(run: Path) -> int:
    return int((pd.read_csv(run / "keys.csv").verdict == "trusted").sum())


def two_fits(frame: pd.DataFrame) -> tuple[int, set[tuple[str, str]]]:
    """The date by ruptures, and the edges whose weights then differ at a 5% discovery rate."""
    x = frame.to_numpy()[:, 2:]
    cost = ruptures.Binseg(model="normal", min_size=100, jump=5).fit(np.c_[x[1:], x[:-1]])
    at = cost.predict(n_bkps=1)[0] + 1
    fits = []
    for part in x[:at], x[at:]:
        inverse = np.linalg.inv(part[:-1].T @ part[:-1])
        weights = inverse @ part[:-1].T @ part[1:]
        noise = (part[1:] - part[:-1] @ weights).var(0)
        fits.append((weights, np.outer(np.diag(inverse), noise)))
    scores = np.abs(fits[0][0] - fits[1][0]) / np.sqrt(fits[0][1] + fits[1][1])
    kept = false_discovery_control(2 * norm.sf(scores).ravel()).reshape(scores.shape) < 0.05
    return at, {
        (changed_data.name(j), changed_data.name(i)) for j, i in np.argwhere(kept) if i != j
    }


def rewired(out: Path) -> None:
    made = [changed_data.rewired(np.random.default_rng(seed)) for seed in SEEDS]

    def row(
        label: str, dates: Sequence[float], named: Sequence[set[tuple[str, str]]]
    ) -> list[object]:
        real = [set(zip(side.source, side.target, strict=True)) for *_, side in made]
        hits = sum(len(a & b) for a, b in zip(real, named, strict=True))
        close = sum(
            abs(at - side.time[0]) <= 20 for at, (*_, side) in zip(dates, made, strict=True)
        )
        return [label, close, f"{hits} of {sum(map(len, real))}", sum(map(len, named)) - hits]

    rows = []
    for label, flags in ("auto", ["--model", "auto"]), ("linear", LINEAR):
        run = by_seed(out / f"rewired-{label}", [frame for frame, *_ in made], *flags)
        dates = (
            pd.read_csv(run / "breaks.csv").query("kind == 'wiring'").groupby("seed").time.mean()
        )
        found = pd.read_csv(run / "differences.csv").query("found")
        named = [
            set(found[found.seed == seed].set_index(["source", "target"]).index) for seed in SEEDS
        ]
        edges = scored(run, [truth for _, truth, _ in made]).query("found")
        claims = f"{(edges.true != 0).sum()} of {21 * len(made)}, {(edges.true == 0).sum()} false"
        rows.append([*row(f"`{label}`", list(dates.reindex(SEEDS)), named), trusted(run), claims])
    dated, differing = zip(*(two_fits(frame) for frame, *_ in made), strict=True)
    rows.append([*row("ruptures and two fits", dated, differing), "", ""])
    print_table(
        ["Method", "Dated within 20 rows", "Changes found", "False", "Trusted", "Edges"], rows
    )


def clamped(out: Path) -> None:
    made = [changed_data.clamped(np.random.default_rng(seed)) for seed in SEEDS]
    free = [changed_data.clamped(np.random.default_rng(seed), clamps=False)[0] for seed in SEEDS]
    frames = [frame for frame, *_ in made]
    rows = []
    for label, tables, told in (
        ("Not clamped", free, False),
        ("Not told", frames, False),
        ("Told", frames, True),
    ):
        parts = []
        for seed, frame in enumerate(tables if told else []):
            made[seed][2].to_csv(out / f"held-{seed}.csv", index=False)
            frame.to_csv(out / f"clamped-{seed}.csv", index=False)
            flags = [
                "--interventions",
                out / f"held-{seed}.csv",
                "--out",
                out / "told",
                "--overwrite",
            ]
            edgewise("infer", out / f"clamped-{seed}.csv", *LINEAR, *flags)
            parts.append(pd.read_csv(out / "told/edges.csv").assign(seed=seed))
        if told:
            pd.concat(parts).to_csv(out / "told/edges.csv", index=False)
        run = (
            out / "told" if told else by_seed(out / "clamped", tables, *LINEAR, "--breaks", "none")
        )
        edges = scored(run, [truth for _, truth, _ in made])
        real = edges[edges.true != 0]
        total = sum(np.abs(truth).sum() for _, truth, _ in made)
        error = ((edges.estimate - edges.true).abs().sum() + total - real.true.abs().sum()) / total
        covered = real.true.between(real.lower, real.upper).mean()
        rows.append(
            [
                label,
                f"{error:.1%}",
                f"{covered:.0%}",
                f"{real.confidence.mean():.3f}",
                real.found.sum(),
            ]
        )
    print_table(["Run", "Error", "Coverage", "Mean confidence of real edges", "Found of 240"], rows)


def unlinked(out: Path) -> None:
    changed_data.unlinked(np.random.default_rng(2), 100).to_csv(out / "unlinked.csv", index=False)
    edgewise(
        "infer",
        out / "unlinked.csv",
        "--by",
        "key",
        "--model",
        "auto",
        "--out",
        out / "unlinked",
        "--overwrite",
    )
    edges = pd.read_csv(out / "unlinked/edges.csv")
    named = (
        edges.assign(likely=edges.link_confidence >= 0.8).groupby("key")[["found", "likely"]].any()
    )
    counts = named.assign(either=named.any(axis=1)).groupby(lambda key: key.split()[0]).sum()
    print_table(
        ["Kind", "Keys with a claim", "With a likely link", "Either"],
        counts.reset_index().to_numpy().tolist(),
    )


def near(out: Path) -> None:
    """With the true distances, and with the same distances given to other pairs."""
    made = [changed_data.near(np.random.default_rng(seed)) for seed in SEEDS]
    rows = []
    for label in "Nothing", "Distances", "Shuffled distances":
        precisions, holds = [], []
        for seed, (frame, truth, pairs) in enumerate(made):
            if label.startswith("Shuffled"):
                pairs = pairs.assign(
                    distance=np.random.default_rng(seed).permutation(pairs.distance)
                )
            frame.to_csv(out / "near.csv", index=False)
            pairs.to_csv(out / "pairs.csv", index=False)
            known = [] if label == "Nothing" else ["--pairs", out / "pairs.csv"]
            flags = ["--model", "auto", "--chains", 1, "--out", out / "near", "--overwrite"]
            edgewise("infer", out / "near.csv", *flags, *known)
            edges = pd.read_csv(out / "near/edges.csv").query("source != target")
            ends = edges.target.str[1:].astype(int), edges.source.str[1:].astype(int)
            scores = np.zeros((2, *truth.shape))
            scores[:, ends[0], ends[1]] = edges[["confidence", "prob_edge"]].to_numpy().T
            off = ~np.eye(len(truth), dtype=bool)
            precisions.append([average_precision_score(truth[off] != 0, s[off]) for s in scores])
            if known:
                effect = pd.read_csv(out / "near/pair_effects.csv", index_col="column").loc[
                    "distance"
                ]
                holds.append(effect.lower < 0 < effect.upper)
        rows.append([label, *np.mean(precisions, 0).round(3), sum(holds) if holds else ""])
    print_table(["Known", "AP of `confidence`", "AP of `prob_edge`", "Intervals that hold 0"], rows)


def steady(out: Path) -> None:
    """How often a run names a break in the cases that have none."""
    rows = []
    for case in (
        "clean",
        "sensor_noise",
        "volatility",
        "long_delay",
        "smoothed",
        "unrecorded",
        "drivers",
        "daily",
    ):
        frames = [troubled_data.CASES[case](np.random.default_rng(seed))[0] for seed in SEEDS]
        brief = [
            "--chains",
            1,
            "--set",
            "Calibrated={warmup: 1, n_samples: 4}",
            "--set",
            "Data.choose=false",
        ]
        breaks = by_seed(out / "steady", frames, "--model", "auto", *brief) / "breaks.csv"
        rows.append([case, pd.read_csv(breaks).seed.nunique() if breaks.exists() else 0])
    print_table(["Case", "Runs of 20 that name a break"], rows)


if __name__ == "__main__":
    run_parts(__doc__, {part.__name__: part for part in (rewired, clamped, unlinked, near, steady)})
