#!/usr/bin/env python3
"""Score `predict` against true simulators, and on measured data beside an autoregression.

The part `measured` reads its data from the folder in EDGEWISE_DATA.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from runs import edgewise, infer_all, parts_parser, print_table
from statsmodels.tsa.api import VAR, AutoReg
from statsmodels.tsa.ar_model import ar_select_order
from troubled_data import Array, autoregression, clean, community, dosed, grown, network, table

SEEDS, STEPS, FUTURES, ORIGINS = range(1, 6), 20, 2000, 24
HORIZONS = [0, 4, 19]
CALIBRATED = ["--method", "calibrated"]


class World(NamedTuple):
    """A recording, its last true state, and a step of many true states. One node may be held."""

    frame: pd.DataFrame
    last: Array
    step: Callable[[Array, Generator, int | None], Array]
    hub: int
    sensor: float = 0


def nodes_of(frame: pd.DataFrame) -> list[str]:
    return [name for name in frame.columns if name not in ("series", "time", "date", "dose")]


def linear(frame: pd.DataFrame, a: Array, drive: Array | float = 0) -> World:
    return World(
        frame,
        frame[nodes_of(frame)].to_numpy()[-1],
        lambda x, rng, _: x @ a.T + x / 2 + drive + rng.normal(size=x.shape),
        int(np.abs(a).sum(0).argmax()),
    )


def treated(rng: Generator) -> World:
    frame, a, effects = dosed(rng)
    return linear(frame, a, effects * frame.dose.iloc[-1])


def species(rng: Generator) -> World:
    frame, a, steady = community(rng)
    last = frame[nodes_of(frame)].to_numpy()[-1]
    hub = int(np.abs(a).sum(0).argmax())
    return World(frame, last, lambda x, own, held: grown(x, a, steady, own, held), hub)


def oscillators(rng: Generator) -> World:
    """Ten phases that diffuse, read through noisy sensors."""
    a = np.triu((rng.random((10, 10)) < 0.3) * rng.uniform(0.2, 0.6, (10, 10)), 1)
    a, speeds = a + a.T, rng.uniform(1, 3, 10)

    def step(x: Array, own: Generator, _: int | None) -> Array:
        for _ in range(5):
            pull = (a * np.sin(x[..., None, :] - x[..., None])).sum(-1)
            x = x + 0.02 * (speeds + pull) + 0.15 * 0.02**0.5 * own.normal(size=x.shape)
        return x

    rows = [rng.uniform(0, 2 * np.pi, (4, 10))]
    for _ in range(399):
        rows.append(step(rows[-1], rng, None))
    read = np.stack(rows, 1) + rng.normal(0, 0.03, (4, 400, 10))
    return World(table(read, 0.1), rows[-1][-1], step, int(a.sum(0).argmax()), 0.03)


WORLDS: dict[str, tuple[Callable[[Generator], World], list[str]]] = {
    "clean": (lambda rng: linear(*clean(rng)), ["--model", "auto"]),
    "clean-linear": (lambda rng: linear(*clean(rng)), ["--model", "linear", "--directed"]),
    "treated": (treated, ["--model", "auto", "--inputs", "dose"]),
    "community": (species, ["--model", "lotka-volterra", "--directed"]),
    "oscillators": (oscillators, []),
}


def true_futures(world: World, push: float = 0, removed: bool = False) -> Array:
    """By step, future and node, always with the same noise."""
    rng, x, rows = np.random.default_rng(0), np.tile(world.last, (FUTURES, 1)), []
    x[:, world.hub] += push
    for step in range(STEPS):
        x = world.step(x, rng, world.hub if removed and step else None)
        x[:, world.hub] *= not removed
        rows.append(x + rng.normal(0, world.sensor, x.shape))
    return np.array(rows)


def forecast(run: Path, nodes: list[str], *flags: object) -> Callable[[str], Array]:
    """Each column by step and node."""
    file = run.with_suffix(".forecast.csv")
    edgewise("predict", run, "--steps", STEPS, "--out", file, *flags)
    rows = pd.read_csv(file, dtype={"node": str})
    return lambda name: rows.pivot(index="step", columns="node", values=name)[nodes].to_numpy()


def effect_scores(found: Callable[[str], Array], true: Array, hub: int) -> list[float]:
    """Of the effects on other nodes that are at least a twentieth of the largest."""
    mean = true.mean(1) * (np.arange(true.shape[-1]) != hub)
    felt = np.abs(mean) > np.abs(mean).max() / 20
    inside = (found("effect_lower")[:, None] <= true) & (true <= found("effect_upper")[:, None])
    error = np.abs(found("effect") - mean)[felt].sum() / np.abs(mean[felt]).sum()
    return [error, inside.mean(1)[felt].mean()]


def simulated(out: Path, name: str) -> None:
    make, flags = WORLDS[name]
    worlds = [make(np.random.default_rng(seed)) for seed in SEEDS]
    files = [out / f"{name}-{seed}.csv" for seed in SEEDS]
    for file, world in zip(files, worlds, strict=True):
        world.frame.to_csv(file, index=False, float_format="%.9g")
    infer_all(files, out / name, *flags, *CALIBRATED)
    rows = []
    for point, world in enumerate(worlds):
        nodes, true = nodes_of(world.frame), true_futures(world)
        found = forecast(out / name, nodes, "--point", point)
        inside = (found("lower")[:, None] <= true) & (true <= found("upper")[:, None])
        exact = np.ptp(np.quantile(true, [0.05, 0.95], axis=1), axis=0)
        widths = (found("upper") - found("lower")) / exact
        size = 0.5 if name in ("community", "oscillators") else 2
        push = forecast(out / name, nodes, "--point", point, f"--push={nodes[world.hub]}={size}")
        row = [*inside.mean((1, 2))[HORIZONS], *widths.mean(1)[HORIZONS]]
        row += effect_scores(push, true_futures(world, size) - true, world.hub)
        if name == "community":
            gone = forecast(out / name, nodes, "--point", point, f"--hold={nodes[world.hub]}=0")
            row += effect_scores(gone, true_futures(world, removed=True) - true, world.hub)
        rows.append(row)
    header = [f"{what} at {step + 1}" for what in ("Coverage", "Width") for step in HORIZONS]
    header += ["Push: error", "coverage", "Removal: error", "coverage"]
    print_table([name, *header[: len(rows[0])]], [["", *np.mean(rows, 0).round(3)]])


def peers(train: Array, past: Array) -> dict[str, Array]:
    """By method: the mean and the ends of its band, by step and node."""
    together = VAR(train).fit(8, ic="aic")
    found = {"VAR": together.forecast_interval(past[-max(1, together.k_ar) :], STEPS, alpha=0.1)}
    alone = []
    for own, recent in zip(train.T, past.T, strict=True):
        fit = AutoReg(own, ar_select_order(own, 8).ar_lags or 1).fit().apply(recent)
        frame = fit.get_prediction(len(recent), len(recent) + STEPS - 1).summary_frame(0.1)
        alone.append(frame[["mean", "mean_ci_lower", "mean_ci_upper"]].to_numpy())
    found["AutoReg"] = np.transpose(alone, (2, 1, 0))
    changes = [train[step + 1 :] - train[: -step - 1] for step in range(STEPS)]
    ends = np.array([np.quantile(each, [0.05, 0.95], axis=0) for each in changes])
    found["Last value"] = past[-1] + np.array([0 * ends[:, 0], ends[:, 0], ends[:, 1]])
    return {name: np.array(each) for name, each in found.items()}


def measured(out: Path) -> None:
    rows = []
    for name in ("known/freeway/series", "known/platoon/series", "studies/mortality"):
        frame = pd.read_csv(Path(os.environ["EDGEWISE_DATA"], f"{name}.csv"))
        nodes, split, run = nodes_of(frame), len(frame) * 4 // 5, out / name.split("/")[1]
        frame[:split].to_csv(out / "train.csv", index=False)
        edgewise("infer", out / "train.csv", "--model", "auto", "--out", run, "--overwrite")
        states = frame[nodes].interpolate(limit_direction="both").to_numpy()
        label = frame.get("series", pd.Series(0, frame.index)).to_numpy()
        ends = range(split, len(frame) - STEPS + 1)
        whole = [end for end in ends if label[end - 40] == label[end + STEPS - 1]]
        errors: dict[str, list[Array]] = {}
        for end in np.array(whole)[np.linspace(0, len(whole) - 1, ORIGINS).astype(int)]:
            frame[:end].to_csv(out / "past.csv", index=False)
            ours = forecast(run, nodes, "--from", out / "past.csv")
            found = {"Edgewise": np.array([ours(part) for part in ("mean", "lower", "upper")])}
            true = states[end : end + STEPS]
            for method, (mean, lower, upper) in (
                found | peers(states[:split], states[:end])
            ).items():
                squares = ((mean - true) / states[:split].std(0)) ** 2
                inside = (lower <= true) & (true <= upper)
                errors.setdefault(method, []).append(np.array([squares, inside]))
        for method, each in errors.items():
            squares, inside = np.mean(each, axis=(0, 3))[:, HORIZONS]
            rows.append([run.name, method, *np.sqrt(squares).round(3), *inside.round(2)])
    header = [f"{what} at {step + 1}" for what in ("Error", "Coverage") for step in HORIZONS]
    print_table(["Data", "Method", *header], rows)


def speed(out: Path) -> None:
    rng, file, run = np.random.default_rng(1), out / "twenty.csv", out / "twenty"
    states = autoregression(network(rng, 20, 30), rng.normal(size=(2200, 20)))
    table([states]).to_csv(file, index=False)
    fit = edgewise("infer", file, "--model", "auto", "--out", run, "--overwrite")
    ahead = edgewise("predict", run, "--steps", 100, "--out", out / "twenty.forecast.csv")
    print(f"The fit takes {fit:.1f} s, and 100 steps {ahead:.1f} s: {ahead / fit:.2f} of it.")


def main() -> None:
    others = {"measured": measured, "speed": speed}
    options = parts_parser(__doc__, [*WORLDS, *others]).parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        if part in others:
            others[part](options.out)
        else:
            simulated(options.out, part)


if __name__ == "__main__":
    main()
