"""Record what PyTorch, ArviZ, NumPy and scikit-learn compute, as the tests' expected values.

Run it from the repository's root; it rewrites lib/src/test/resources/references.json.
"""

import json
from pathlib import Path

import arviz
import numpy as np
import sklearn
import torch
from sklearn.metrics import average_precision_score, roc_auc_score

XS = [-25.0, -4.5, -2.5, -0.9, -0.3, 0.2, 0.7, 1.6, 2.9, 6.5, 25.0]
PLAIN = (
    "Identity CELU ELU GELU Hardshrink Hardsigmoid Hardswish Hardtanh LeakyReLU LogSigmoid Mish "
    "ReLU ReLU6 SELU Sigmoid SiLU Softplus Softshrink Softsign Tanh Tanhshrink Abs Sin Cos"
)
ACTIVATIONS = [(name, {}) for name in PLAIN.split()] + [
    ("CELU", {"alpha": 2.0}),
    ("ELU", {"alpha": 0.5}),
    ("GELU", {"approximate": "tanh"}),
    ("Hardshrink", {"lambd": 1.0}),
    ("Hardtanh", {"min_val": -2.0, "max_val": 0.5}),
    ("LeakyReLU", {"negative_slope": 0.2}),
    ("Softplus", {"beta": 2.0, "threshold": 3.0}),
    ("Softshrink", {"lambd": 1.0}),
    ("Threshold", {"threshold": 0.5, "value": -1.0}),
]
LOSSES = [(name, {}) for name in ("MSELoss", "L1Loss", "SmoothL1Loss", "HuberLoss")] + [
    ("SmoothL1Loss", {"beta": 2.0}),
    ("HuberLoss", {"delta": 0.5}),
]
KINDS = "SGD Adam AdamW Adamax NAdam RAdam RMSprop Adagrad Adadelta"
OPTIMISERS = [
    (name, kwargs) for name in KINDS.split() for kwargs in ({}, {"weight_decay": 0.1})
] + [
    ("SGD", {"momentum": 0.9, "dampening": 0.2}),
    ("SGD", {"momentum": 0.9, "nesterov": True}),
    ("Adam", {"amsgrad": True, "betas": (0.8, 0.7)}),
    ("Adam", {"eps": 0.1}),
    ("NAdam", {"momentum_decay": 0.1, "weight_decay": 0.1, "decoupled_weight_decay": True}),
    ("RMSprop", {"centered": True, "momentum": 0.5, "alpha": 0.9}),
    ("Adagrad", {"lr_decay": 0.1, "initial_accumulator_value": 0.5}),
    ("Adadelta", {"rho": 0.5, "eps": 0.01}),
]


def numeric(kwargs):
    flat = {key: 1.0 if value == "tanh" else value for key, value in kwargs.items()}
    flat.update(zip(("beta1", "beta2"), flat.pop("betas", ()), strict=False))
    return {key: float(value) for key, value in flat.items()}


def differentiated(name, kwargs, function):
    x = torch.tensor(XS, dtype=torch.float64, requires_grad=True)
    y = function(x)
    y.sum().backward()
    return {
        "name": name,
        "kwargs": numeric(kwargs),
        "values": y.tolist(),
        "slopes": x.grad.tolist(),
    }


def activation(name, kwargs):
    layer = getattr(torch.nn, name, None)
    return differentiated(name, kwargs, layer(**kwargs) if layer else getattr(torch, name.lower()))


def loss(name, kwargs):
    function = getattr(torch.nn, name)(reduction="sum", **kwargs)
    return differentiated(name, kwargs, lambda x: function(x, torch.zeros_like(x)))


def optimiser(name, kwargs):
    """Thirty steps on the sum of sin(w) + w**2 / 10."""
    w = torch.tensor(XS[1:-1], requires_grad=True)
    steps = getattr(torch.optim, name)([w], lr=0.05, **kwargs)
    for _ in range(30):
        steps.zero_grad()
        (w.sin() + w.square() / 10).sum().backward()
        steps.step()
    return {"name": name, "kwargs": numeric(kwargs), "values": w.tolist()}


def diagnostics(rng, chains, length, memory, shift, floor):
    draws = rng.normal(size=(chains, length))
    for t in range(1, length):
        draws[:, t] += memory * draws[:, t - 1]
    draws[0] += shift
    draws = np.maximum(floor, draws).round(3)
    return {
        "chains": chains,
        "draws": draws.ravel().tolist(),
        "rhat": float(arviz.rhat(draws)),
        "bulk": float(arviz.ess(draws, method="bulk")),
        "tail": float(arviz.ess(draws, method="tail")),
        "mcse": float(arviz.mcse(draws)),
    }


def short_rank(rng):
    """Six oscillators seen for four steps, one of them a repeat: rank 3 for five unknowns."""
    before = rng.uniform(0, 6, size=(4, 6)).round(3)
    before[3] = before[0]
    after = before + rng.normal(0, 0.05, size=before.shape).round(4)
    rows = [np.linalg.pinv(0.1 * np.sin(before - before[:, [i]])) for i in range(6)]
    weights = [row @ (after - before)[:, i] for i, row in enumerate(rows)]
    return {
        "before": before.tolist(),
        "after": after.tolist(),
        "weights": np.ravel(weights).tolist(),
    }


def ranking(rng):
    truth = rng.uniform(size=60) < 0.3
    scores = np.maximum(0, truth + rng.normal(size=60)).round(1)
    return {
        "present": sorted(scores[truth]),
        "absent": sorted(scores[~truth]),
        "auroc": roc_auc_score(truth, scores),
        "average_precision": average_precision_score(truth, scores),
    }


def main():
    rng = np.random.default_rng(0)
    cases = [
        (4, 100, 0.0, 0, -99),
        (2, 201, 0.9, 0, -99),
        (3, 80, -0.5, 2, -99),
        (4, 60, 0.5, 0, 0),
    ]
    references = {
        "versions": {tool.__name__: tool.__version__ for tool in (torch, arviz, np, sklearn)},
        "xs": XS,
        "activations": [activation(*case) for case in ACTIVATIONS],
        "losses": [loss(*case) for case in LOSSES],
        "optimisers": [optimiser(*case) for case in OPTIMISERS],
        "diagnostics": [diagnostics(rng, *case) for case in cases],
        "short_rank": short_rank(rng),
        "ranking": ranking(rng),
    }
    Path("lib/src/test/resources/references.json").write_text(json.dumps(references) + "\n")


if __name__ == "__main__":
    main()
