"""Ordinary troubles of real data, with a known network. It shares no code with Edgewise.

Each case gives a table and a matrix, whose entry (i, j) is the effect of j on i.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import lfilter

Array = NDArray[np.float64]
Case = tuple[pd.DataFrame, Array]
BURN = 200


def table(runs: Sequence[Array] | Array, dt: float = 1.0) -> pd.DataFrame:
    frames = {
        series: pd.DataFrame(x, np.round(np.arange(len(x)) * dt, 8)).add_prefix("n")
        for series, x in enumerate(runs)
    }
    return pd.concat(frames, names=["series", "time"]).reset_index()


def network(
    rng: Generator,
    nodes: int,
    count: int,
    weights: tuple[float, float] = (0.2, 0.35),
    memory: float = 0.5,
    radius: float = 0.93,
) -> Array:
    pairs = [(i, j) for i in range(nodes) for j in range(nodes) if i != j]
    while True:
        a = np.zeros((nodes, nodes))
        for k in rng.choice(len(pairs), count, replace=False):
            a[pairs[k]] = rng.uniform(*weights) * rng.choice([-1, 1])
        if np.abs(np.linalg.eigvals(a + memory * np.eye(nodes))).max() < radius:
            return a


def autoregression(a: Array, shocks: Array, memory: float = 0.5) -> Array:
    x = np.zeros_like(shocks)
    for t in range(1, len(x)):
        x[t] = a @ x[t - 1] + memory * x[t - 1] + shocks[t]
    return x[BURN:]


def clean(rng: Generator) -> Case:
    a = network(rng, 12, 18)
    return table([autoregression(a, rng.normal(size=(2200, 12)))]), a


def sensor_noise(rng: Generator) -> Case:
    """Each sensor adds white noise of 30 to 80% of its signal."""
    a = network(rng, 12, 16, (0.15, 0.3), 0.8, 0.97)
    x = autoregression(a, rng.normal(size=(4200, 12)), 0.8)
    return table([x + rng.normal(size=x.shape) * x.std(0) * rng.uniform(0.3, 0.8, 12)]), a


def volatility(rng: Generator) -> Case:
    """Heavy-tailed shocks, whose size changes slowly and for all nodes together."""
    a = network(rng, 12, 14, memory=0.2)
    size = np.exp(lfilter([0.15], [1, -0.98], rng.normal(size=2200)))
    return table([autoregression(a, rng.standard_t(4, (2200, 12)) * size[:, None], 0.2)]), a


def long_delay(rng: Generator) -> Case:
    """Each edge has a delay of 1 to 8 steps."""
    a = network(rng, 12, 18, (0.25, 0.4), 0.6)
    delay, x = rng.integers(1, 9, (12, 12)), rng.normal(size=(3200, 12))
    for t in range(9, len(x)):
        x[t] += 0.6 * x[t - 1] + (a * x[t - delay, np.arange(12)]).sum(1)
    return table([x[BURN:]]), a


def smoothed(rng: Generator) -> Case:
    """Half of the channels were exported after a centred mean over five rows."""
    a = network(rng, 12, 16)
    x = autoregression(a, rng.normal(size=(2204, 12)))
    x[:, ::2] = pd.DataFrame(x).rolling(5, center=True).mean().to_numpy()[:, ::2]
    return table([x[2:-2]]), a


def unrecorded(rng: Generator) -> Case:
    """Twelve of twenty nodes are recorded."""
    a = network(rng, 20, 40, memory=0.6, radius=0.96)
    return table([autoregression(a, rng.normal(size=(3200, 20)), 0.6)[:, :12]]), a[:12, :12]


def drivers(rng: Generator) -> Case:
    """One slow hidden driver pushes all nodes, and a second is added to their readings."""
    a = network(rng, 20, 38, (0.15, 0.35), 0.4)
    push, glare = (lfilter([1], [1, -kept], rng.normal(size=(1200, 1)), 0) for kept in (0.9, 0.6))
    x = autoregression(a, rng.normal(size=(1200, 20)) + push * rng.uniform(0.5, 1.5, 20), 0.4)
    return table([x + glare[BURN:] * rng.normal(size=20)]), a


def daily(rng: Generator) -> Case:
    """A cycle of 24 rows, with each node's own size and phase."""
    a, angles = network(rng, 12, 14), 2 * np.pi * np.arange(2400)[:, None] / 24
    cycle = rng.uniform(1, 3, 12) * np.sin(angles + rng.uniform(0, 6.28, 12))
    return table([autoregression(a, rng.normal(size=(2600, 12))) + cycle]), a


def treated(rng: Generator) -> Case:
    return dosed(rng)[:2]


def dosed(rng: Generator) -> tuple[pd.DataFrame, Array, Array]:
    """The column `dose` is 0 or 1 in blocks, and pushes the first six nodes, by the last array."""
    a, dose = network(rng, 12, 14), np.repeat(rng.integers(0, 2, 44), 50)
    shocks = rng.normal(size=(2200, 12))
    effects = np.r_[rng.uniform(1, 2, 6) * rng.choice([-1, 1], 6), np.zeros(6)]
    shocks[1:] += dose[:-1, None] * effects
    return table([autoregression(a, shocks)]).assign(dose=dose[BURN:]), a, effects


def grown(x: Array, a: Array, steady: Array, rng: Generator, held: int | None = None) -> Array:
    """Lotka-Volterra abundances one row later. A species that is `held` stays as it is."""
    for _ in range(10):
        change = 0.02 * (x - steady) @ (a - np.eye(len(a))).T
        change += 0.15 * 0.02**0.5 * rng.normal(size=x.shape)
        x = x * np.exp(change * (np.arange(len(a)) != held))
    return x


def community(rng: Generator) -> tuple[pd.DataFrame, Array, Array]:
    """Abundances of 15 species in 8 hosts, with their steady state."""
    a, steady = network(rng, 15, 25, (0.25, 0.5), 0, 0.7), rng.uniform(0.6, 1.4, 15)
    rows = [steady * np.exp(rng.normal(0, 0.7, (8, 15)))]
    for _ in range(99):
        rows.append(grown(rows[-1], a, steady, rng))
    return table(np.stack(rows, 1), 0.2), a, steady


def subjects(
    rng: Generator, differing: int = 4, people: int = 40, rows: int = 120, within: bool = False
) -> tuple[pd.DataFrame, Array, Array, Array]:
    """People with their own levels, gains and weights, in two groups or under two conditions.

    Under `b` the first edges are 0.2 weaker. It also gives that change, and each series' weights.
    """
    a = network(rng, 10, 14, (0.25, 0.35), 0.3, 0.75)
    change = np.zeros_like(a)
    for i, j in np.argwhere(a)[:differing]:
        change[i, j] = -0.2 * np.sign(a[i, j])
    own = np.array([(a != 0) * rng.normal(0, 0.08, a.shape) for _ in range(people)])
    if within:
        own = own.repeat(2, axis=0) + (a != 0) * rng.normal(0, 0.04, (2 * people, *a.shape))
    own += a + np.arange(len(own))[:, None, None] % 2 * change
    runs = [
        autoregression(w, rng.normal(size=(BURN + rows, 10)), 0.3) * rng.uniform(0.7, 1.4)
        + rng.normal(0, 2, 10)
        for w in own
    ]
    frame = table(runs)
    frame["group"] = np.where(frame.series % 2, "b", "a")
    frame["person"] = frame.pop("series") // (2 if within else 1)
    return frame, a, change, own


def opposed(rng: Generator) -> Case:
    """In half of 100 series n0 raises n1, and in the others lowers it. In a fifth, n2 raises n3."""
    a, runs = np.zeros((4, 4)), []
    for s in range(100):
        a[1, 0], a[3, 2] = 0.5 if s % 2 else -0.5, 0.5 * (s % 5 == 0)
        runs.append(autoregression(a, rng.normal(size=(BURN + 100, 4)), 0.4))
    a[3, 2] = 0.5
    return table(runs), a


def transients(rng: Generator) -> Case:
    """Lotka-Volterra in 40 short, almost noiseless series, each far from its steady state."""
    present = rng.random((20, 20)) < 0.15
    a = present * rng.uniform(0.1, 0.4, (20, 20)) * rng.choice([-1, -1, 1], (20, 20))
    np.fill_diagonal(a, -rng.uniform(0.8, 1.2, 20))
    growth, x = rng.uniform(0.5, 1.5, 20), [rng.uniform(0.2, 2, (40, 20))]
    for _ in range(50):
        x.append(x[-1] * np.exp(0.01 * (growth + x[-1] @ a.T) + 1e-3 * rng.normal(size=(40, 20))))
    return table(np.stack(x, 1), 0.01), a


CASES: dict[str, Callable[[Generator], Case]] = {
    case.__name__: case
    for case in (
        *(clean, long_delay, daily, drivers, treated),
        *(volatility, sensor_noise, smoothed, unrecorded, transients),
    )
}


def shares(rng: Generator) -> Case:
    """The community, with each row divided by its sum."""
    frame, a, _ = community(rng)
    values = frame.iloc[:, 2:]
    return frame.assign(**values.div(values.sum(axis=1), axis=0)), a


def zeros(rng: Generator) -> Case:
    """The community, with its lowest tenth below detection."""
    frame, a, _ = community(rng)
    values = frame.iloc[:, 2:]
    return frame.assign(**values.where(values > np.quantile(values, 0.1), 0)), a


def fired(
    rng: Generator, a: Array, steps: int, rate: Callable[[int], Array | float], silence: int = 0
) -> Case:
    """Spikes in steps of 1 ms. An effect fades in 10 ms, and adds up to its weight."""
    kept, trace, ready = np.exp(-0.1), np.zeros(len(a)), np.zeros(len(a))
    cells, ticks = [], []
    for t in range(steps):
        now = np.flatnonzero((rng.random(len(a)) < rate(t) + trace) & (ready <= t))
        trace *= kept
        if len(now):
            ready[now] = t + 1 + silence
            trace += (1 - kept) * a[:, now].sum(1)
            cells += list(now)
            ticks += [t] * len(now)
    times = (np.array(ticks) + rng.uniform(0.05, 0.95, len(ticks))) / 1000
    frame = pd.DataFrame({"node": [f"n{i}" for i in cells], "time": times.round(6)})
    return frame.sort_values("time"), a


def synapses(rng: Generator, cells: int, count: int) -> Array:
    while True:
        a = np.abs(network(rng, cells, count, (0.15, 0.3), 0, 1))
        if np.abs(np.linalg.eigvals(a)).max() < 0.6:
            return a


def spikes(rng: Generator) -> Case:
    return fired(rng, synapses(rng, 12, 16), 1_000_000, lambda _: 0.008)


def spikes_stimulus(rng: Generator) -> Case:
    """Six cells triple their rate for 0.3 s of each second."""
    raised = 0.008 * np.repeat([3, 1], 6)
    return fired(rng, synapses(rng, 12, 12), 200_000, lambda t: raised if t % 1000 < 300 else 0.008)


def spikes_inhibition(rng: Generator) -> Case:
    """Four cells inhibit, and all are silent for 3 ms after a spike."""
    return fired(
        rng, synapses(rng, 12, 20) * np.repeat([-1, 1], [4, 8]), 200_000, lambda _: 0.015, 3
    )
