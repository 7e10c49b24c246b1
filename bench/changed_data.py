"""Recordings that change, and knowledge from outside them, with a known network."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator
from troubled_data import BURN, Array, autoregression, network, table

Made = tuple[pd.DataFrame, Array, pd.DataFrame]


def name(node: int) -> str:
    return f"n{node}"


def stable(a: Array, memory: float) -> bool:
    return bool(np.abs(np.linalg.eigvals(a + memory * np.eye(len(a)))).max() < 0.93)


def rewired(rng: Generator, rows: int = 2000) -> Made:
    """At one moment three edges go and three come. The side table lists the six."""
    before, at = network(rng, 12, 18), int(rng.uniform(0.3, 0.7) * rows)
    while True:
        after, free = before.copy(), np.argwhere((before == 0) & ~np.eye(12, dtype=bool))
        after[tuple(rng.permutation(np.argwhere(before))[:3].T)] = 0
        weights = rng.uniform(0.25, 0.35, 3) * rng.choice([-1, 1], 3)
        after[tuple(rng.permutation(free)[:3].T)] = weights
        if stable(after, 0.5):
            break
    x = np.zeros((BURN + rows, 12))
    for t in range(1, len(x)):
        a = before if t < BURN + at else after
        x[t] = a @ x[t - 1] + 0.5 * x[t - 1] + rng.normal(size=12)
    changed = [(at, name(j), name(i)) for i, j in np.argwhere(before != after)]
    side = pd.DataFrame(changed, columns=["time", "source", "target"])
    return table([x[BURN:]]), np.where(before != 0, before, after), side


def clamped(rng: Generator, rows: int = 1500, clamps: bool = True) -> Made:
    """In most blocks of 50 rows the experimenter holds one of four nodes at a value."""
    a, x = network(rng, 8, 12, (0.25, 0.4)), np.zeros((rows, 8))
    held: list[tuple[int, str, float | None]] = []
    targets = np.argsort(-np.abs(a).sum(1))[:4]
    for start in range(0, rows, 50):
        node = rng.choice(targets) if start and rng.random() < 0.8 else None
        value = round(rng.uniform(-3, 3), 2)
        for t in range(max(start, 1), start + 50):
            x[t] = a @ x[t - 1] + 0.5 * x[t - 1] + rng.normal(size=8)
            if clamps and node is not None and t < start + 45:
                x[t, node] = value
        if node is not None:
            held += [(start, name(node), value), (start + 45, name(node), None)]
    return table([x]), a, pd.DataFrame(held, columns=["time", "node", "value"])


def near(rng: Generator, n: int = 30, rows: int = 150) -> Made:
    """Too few rows, but near nodes are likelier to be linked. One column means nothing."""
    places = rng.random((n, 2))
    distance, off = np.linalg.norm(places[:, None] - places, axis=2), ~np.eye(n, dtype=bool)
    while True:
        linked = (rng.random((n, n)) < np.exp(-((distance / 0.2) ** 2)) * 0.8) * off
        a = linked * rng.uniform(0.12, 0.25, (n, n)) * rng.choice([-1, 1], (n, n))
        if stable(a, 0.4):
            break
    known = [(name(j), name(i), distance[i, j].round(4), rng.random()) for i, j in np.argwhere(off)]
    pairs = pd.DataFrame(known, columns=["source", "target", "distance", "lottery"])
    return table([autoregression(a, rng.normal(size=(BURN + rows, n)), 0.4)]), a, pairs


UNLINKED: dict[str, Callable[[Generator, Array], Array]] = {
    "drifting": lambda rng, t: (rng.normal(size=(len(t), 5)) + rng.uniform(0.2, 1, 5)).cumsum(0),
    "stepping": lambda rng, t: 4 * (t > rng.integers(30, 270, 5)) + rng.normal(size=(len(t), 5)),
    "waving": lambda rng, t: (
        np.sin(2 * np.pi * t / rng.uniform(8, 60, 5) + rng.uniform(0, 7, 5))
        + rng.choice([0.01, 0.2]) * rng.normal(size=(len(t), 5))
    ),
    "wild": lambda rng, t: rng.standard_cauchy((len(t), 5)),
    "white": lambda rng, t: rng.normal(size=(len(t), 5)),
}


def unlinked(rng: Generator, each: int) -> pd.DataFrame:
    """For `--by key`: five nodes that have nothing to do with each other, of each kind."""
    times = np.arange(300.0)[:, None]
    frames = [
        table([make(rng, times)]).assign(key=f"{kind} {k}")
        for kind, make in UNLINKED.items()
        for k in range(each)
    ]
    return pd.concat(frames).drop(columns="series")
