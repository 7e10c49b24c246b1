"""Reconstructs a network with graph-tool 2.45 or 2.98. Run it with a Python that has one.

Usage: graph_tool_peer.py MODEL STATES.npy OUT.npz SECONDS. The states are time x node, and the
network is undirected. The second half of the time gives the posterior.
"""

import sys
import time
from collections.abc import Iterator
from typing import Any

import graph_tool.all as gt
import numpy as np
from numpy.typing import NDArray


def old_sweeps(model: str, states: NDArray[Any]) -> Iterator[Any]:
    if model == "linear":
        # There is no Gaussian model. Continuous spins in a weak field are nearly linear, and
        # nearly uniform, as the ranks are.
        states = 2 * (states.argsort(axis=0).argsort(axis=0) + 0.5) / len(states) - 1
    graph = gt.Graph(directed=False)
    graph.add_vertex(states.shape[1])
    series = graph.new_vp("vector<double>" if model == "linear" else "vector<int>")
    for node in graph.vertices():
        series[node] = states[:, int(node)]
    if model == "epidemic":
        state = gt.EpidemicsBlockState(graph, [series], beta=0.1, r=0.01, nested=False)
    else:
        kind = gt.IsingGlauberBlockState if model == "ising" else gt.CIsingGlauberBlockState
        state = kind(graph, series, beta=1.0, nested=False)
    while True:
        # Debian's build lacks the sweep of the fields h, so they stay at zero.
        state.mcmc_sweep(niter=10, h=0)
        yield state


def new_sweeps(model: str, states: NDArray[Any]) -> Iterator[Any]:
    """A greedy search while it gains, and then the sampler."""
    if model == "epidemic":
        sys.exit("graph-tool 2.98 cannot construct its EpidemicsBlockState")
    if model == "linear":
        state = gt.LinearNormalBlockState(states.T, directed=False)
    else:
        state = gt.IsingGlauberBlockState(states.T.astype(np.int32), directed=False)
    while state.mcmc_sweep(beta=np.inf, niter=10)[0] < -1:
        yield state
    while True:
        state.mcmc_sweep(niter=10)
        yield state


def main() -> None:
    model, source, out, seconds = sys.argv[1:]
    states = np.load(source)
    gt.seed_rng(0)
    np.random.seed(0)
    started = time.perf_counter()
    sweeps = new_sweeps if hasattr(gt, "LinearNormalBlockState") else old_sweeps
    present, weights = np.zeros((2, states.shape[1], states.shape[1]))
    done = kept = 0
    for state in sweeps(model, states):
        done += 10
        if 2 * (time.perf_counter() - started) > float(seconds):
            kept += 1
            values = state.get_x()
            for edge in state.get_graph().edges():
                ends = int(edge.source()), int(edge.target())
                if ends[0] != ends[1]:
                    present[ends] += 1
                    weights[ends] += values[edge]
        if kept and time.perf_counter() - started > float(seconds):
            break
    took = time.perf_counter() - started
    present, weights = (present + present.T) / kept, (weights + weights.T) / kept
    np.savez(out, present=present, weights=weights, seconds=took, sweeps=done)


if __name__ == "__main__":
    main()
