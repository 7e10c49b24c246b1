#!/usr/bin/env python3
"""Perturb, fit and prune in PyTorch, with all seeds in one batch, on undirected Kuramoto data.

FOLDER is what `edgewise simulate` wrote. It has no net, no checks and no report, all of which
spares it time. It prints its error and its coverage; time the whole command.
"""

import argparse
from pathlib import Path

import pandas as pd
import torch

ROUNDS, STEPS, PRIOR_PRECISION = 4, 40, 4.0


def regression(folder: Path) -> tuple[torch.Tensor, torch.Tensor, list[str]]:
    """The regressors by target, source and row, and the responses by target and row."""
    table = pd.read_csv(folder / "series.csv")
    names = list(table.columns[2:])
    count = table.series.nunique()
    phases = torch.tensor(table[names].to_numpy()).view(count, -1, len(names))
    given = pd.read_csv(folder / "frequencies.csv").groupby(["series", "node"]).frequency.first()
    frequencies = torch.tensor(given.unstack()[names].to_numpy())[:, None]
    response = phases.diff(dim=1) / float(table.time.iloc[1]) - frequencies
    start = phases[:, :-1].reshape(-1, len(names)).T
    return torch.sin(start[None] - start[:, None]).float(), response.flatten(0, 1).T.float(), names


def solve(gram: torch.Tensor, right: torch.Tensor, kept: torch.Tensor) -> torch.Tensor:
    """Preconditioned conjugate gradients for symmetric matrices, by target, seed and source."""
    diagonal = gram.diagonal(dim1=1, dim2=2)
    diagonal = (diagonal + diagonal.T + PRIOR_PRECISION)[:, None]
    weights, left = torch.zeros_like(right), right * kept
    direction = left / diagonal
    size = (left * direction).sum((0, 2), keepdim=True)
    for _ in range(STEPS):
        product = direction @ gram
        product = (product + product.transpose(0, 2) + PRIOR_PRECISION * direction) * kept
        length = size / (direction * product).sum((0, 2), keepdim=True)
        weights += length * direction
        left -= length * product
        scaled = left / diagonal
        last, size = size, (left * scaled).sum((0, 2), keepdim=True)
        if size.max() < 1e-2:
            break
        direction = scaled + size / last * direction
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--draws", type=int, default=1000)
    args = parser.parse_args()
    x, y, names = regression(args.folder)
    nodes, rows = y.shape
    gram, moments = x @ x.mT, (x @ y[..., None]).mT
    kept = (1 - torch.eye(nodes))[:, None]
    plain = solve(1e4 * gram, 1e4 * (moments + moments.transpose(0, 2)), kept)
    variance = (y - (plain @ x)[:, 0]).square().sum() / (nodes * rows - kept.sum() / 2)
    noise = torch.randn(nodes, args.draws, rows) @ x.mT * variance.sqrt()
    right = (moments + noise) / variance + torch.randn_like(noise) * (PRIOR_PRECISION / 2) ** 0.5
    right, gram = right + right.transpose(0, 2), gram / variance
    precision = gram.diagonal(dim1=1, dim2=2)
    precision = (precision + precision.T + PRIOR_PRECISION)[:, None]
    weights = solve(gram, right, kept)
    for share in torch.linspace(0.25, 1, ROUNDS):
        gain = weights.clamp(min=0).square() * precision
        kept = kept * (gain > share * (precision / PRIOR_PRECISION).log())
        weights = solve(gram, right, kept)
    truth = torch.zeros(nodes, nodes)
    for source, target, weight in pd.read_csv(args.folder / "network.csv").itertuples(index=False):
        truth[names.index(source), names.index(target)] = weight
    truth = torch.maximum(truth, truth.T)
    lower, median, upper = (
        weights.sort(dim=1).values[:, [args.draws * n // 20 for n in (1, 10, 19)]].unbind(1)
    )
    inside = ((lower <= truth) & (truth <= upper))[truth > 0].float().mean()
    print(f"error {(median - truth).abs().sum() / truth.sum():.2%}, coverage {inside:.0%}")


if __name__ == "__main__":
    main()
