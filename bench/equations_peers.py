#!/usr/bin/env python3
"""NumPyro's NUTS and PySINDy on the system `genes` of equations.py, in its FOLDER.

NUTS has a horseshoe prior and one Heun step between rows. PySINDy is given the true exponent and
threshold. Both need packages that nothing else does: numpyro and pysindy.
"""

import sys
import time
from pathlib import Path
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
import pysindy
from jax import random
from numpyro import distributions as laws

SYSTEM = Path(sys.argv[1])
TABLE = pd.read_csv(SYSTEM / "series.csv")
NAMES = list(TABLE.columns[2:])
STATES = TABLE[NAMES].to_numpy().reshape(TABLE.series.nunique(), -1, len(NAMES))
STEP = float(TABLE.time.iloc[1])
OTHERS = 1 - np.eye(len(NAMES))


def hill(x: Any, exponent: Any, threshold: Any) -> Any:
    return 1 / (1 + (threshold / jnp.maximum(x, 1e-6)) ** exponent)


def model() -> None:
    exponent = numpyro.sample("h", laws.Uniform(1, 6))
    threshold = numpyro.sample("K", laws.Uniform(0.1, 5))
    decay = numpyro.sample("decay", laws.Uniform(0, 5).expand([len(NAMES)]))
    scales = numpyro.sample("scales", laws.HalfCauchy(0.02).expand(OTHERS.shape))
    weights = numpyro.sample("A", laws.HalfNormal(scales)) * OTHERS

    def rate(x: Any) -> Any:
        return hill(x, exponent, threshold) @ weights.T - decay * x

    start = STATES[:, :-1]
    ends = start + STEP / 2 * (rate(start) + rate(start + STEP * rate(start)))
    noise = numpyro.sample("noise", laws.HalfNormal(0.1))
    numpyro.sample("rows", laws.Normal(ends, noise), obs=STATES[:, 1:])


def error(weights: Any) -> str:
    listed = pd.read_csv(SYSTEM / "truth.csv").pivot(
        index="target", columns="source", values="weight"
    )
    truth = listed.reindex(index=NAMES, columns=NAMES).fillna(0).to_numpy()
    return f"{np.abs(weights * OTHERS - truth).sum() / truth.sum():.1%}"


def nuts() -> None:
    start = time.perf_counter()
    kernel = numpyro.infer.NUTS(model, max_tree_depth=8)
    chain = numpyro.infer.MCMC(kernel, num_warmup=300, num_samples=300, progress_bar=False)
    chain.run(random.key(0))
    draws = np.asarray(chain.get_samples()["A"])
    seconds = time.perf_counter() - start
    median = np.median(draws, axis=0)
    sizes = numpyro.diagnostics.effective_sample_size(draws[None])[median * OTHERS > 0.1]
    print(f"NUTS: error {error(median)}, {np.median(sizes):.0f} effective draws in {seconds:.0f} s")


def sindy() -> None:
    values = pd.read_csv(SYSTEM / "values.csv").groupby("name").value.first()
    middles = ((STATES[:, 1:] + STATES[:, :-1]) / 2).reshape(-1, len(NAMES))
    rates = np.diff(STATES, axis=1).reshape(middles.shape) / STEP
    terms = np.asarray(hill(middles, values["h"], values["K"]))
    weights = []
    for i in range(len(NAMES)):
        own = np.where(np.arange(len(NAMES)) == i, middles, terms)
        weights.append(pysindy.STLSQ(threshold=0.2, alpha=0).fit(own, rates[:, [i]]).coef_[0])
    print(f"PySINDy: error {error(np.array(weights))}")


if __name__ == "__main__":
    sindy()
    nuts()
