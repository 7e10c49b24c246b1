"""Reconstructs a network with graph-tool 2.45. Run it with the Python that has python3-graph-tool.

Usage: graph_tool_peer.py MODEL STATES.npy OUT.npz SECONDS. The states are time x node, and the
network is undirected. The second half of the time gives the posterior.
"""

import sys
import time
from typing import Any

import graph_tool as gt
import numpy as np
from graph_tool import inference
from numpy.typing import NDArray


def start(model: str, states: NDArray[Any]) -> Any:
    graph = gt.Graph(directed=False)
    graph.add_vertex(states.shape[1])
    series = graph.new_vp("vector<double>" if model == "linear" else "vector<int>")
    for node in graph.vertices():
        series[node] = states[:, int(node)]
    if model == "epidemic":
        return inference.EpidemicsBlockState(graph, [series], beta=0.1, r=0.01, nested=False)
    # This release has no Gaussian model. Continuous spins in a weak field are nearly linear.
    kind = inference.CIsingGlauberBlockState
    kind = inference.IsingGlauberBlockState if model == "ising" else kind
    return kind(graph, series, beta=1.0, nested=False)


def main() -> None:
    model, source, out, seconds = sys.argv[1:]
    states = np.load(source)
    gt.seed_rng(0)
    np.random.seed(0)
    started = time.perf_counter()
    state = start(model, states / np.abs(states).max() / 1.001 if model == "linear" else states)
    present, weights = np.zeros((2, states.shape[1], states.shape[1]))
    done = kept = 0
    while kept == 0 or time.perf_counter() - started < float(seconds):
        # Debian's build lacks the sweep of the fields h, so they stay at zero.
        state.mcmc_sweep(niter=10, h=0)
        done += 10
        if 2 * (time.perf_counter() - started) > float(seconds):
            kept += 1
            values = state.get_x()
            for edge in state.get_graph().edges():
                ends = int(edge.source()), int(edge.target())
                present[ends] += 1
                weights[ends] += values[edge]
    took = time.perf_counter() - started
    present, weights = (present + present.T) / kept, (weights + weights.T) / kept
    np.savez(out, present=present, weights=weights, seconds=took, sweeps=done)


if __name__ == "__main__":
    main()
