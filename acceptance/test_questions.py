"""The answers of ask are those that networkx gives on the same draws."""

import networkx as nx
import numpy as np
import pytest

import edgewise as client

SWEEP = """
seed: !sweep [0, 1]
chains: 20
methods: ensemble
model: %s
Posterior: {confidence: false}
Data:
  {seed: 1, dt: 0.02, directed: %s, synthetic_data: {N: 9, sigma: 0.01, network: {mean_degree: 3}}}
"""


@pytest.fixture(scope="module", params=[("kuramoto", "false"), ("linear", "true")])
def run(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("asked")
    (folder / "c.yml").write_text(SWEEP % request.param)
    return client.run(folder / "c.yml", out=folder / "run")


def graph(matrix, directed):
    sizes = np.abs(matrix.T) * (1 - np.eye(len(matrix)))
    return nx.from_numpy_array(sizes, create_using=nx.DiGraph if directed else nx.Graph)


@pytest.mark.filterwarnings("ignore:The run is not trusted")
def test_each_measure_is_that_of_networkx(run):
    draws = run.draws()
    assert draws.shape == (40, 9, 9)
    np.testing.assert_allclose(draws.weighted(draws.weight).mean("draw"), run.matrix("mean"), 1e-5)
    graphs = [graph(matrix, True) for matrix in draws.to_numpy()]
    nodes = run.ask("nodes").pivot(index="node", columns="measure", values="estimate")
    for name, measure in {
        "in_degree": lambda g: g.in_degree(),
        "out_degree": lambda g: g.out_degree(),
        "in_strength": lambda g: g.in_degree(weight="weight"),
        "out_strength": lambda g: g.out_degree(weight="weight"),
        "betweenness": nx.betweenness_centrality,
        "pagerank": lambda g: nx.pagerank(g, tol=1e-10, max_iter=500),
    }.items():
        expected = np.mean([list(dict(measure(g)).values()) for g in graphs], axis=0)
        np.testing.assert_allclose(nodes[name], expected, 1e-5, 1e-7, err_msg=name)

    def whole(matrix):
        own = graph(matrix, run.pooled.directed)
        return {
            "edges": own.number_of_edges(),
            "reciprocity": nx.overall_reciprocity(own.to_directed()),
            "clustering": nx.average_clustering(own),
            "components": nx.number_connected_components(own.to_undirected()),
            "spectral_radius": np.abs(np.linalg.eigvals(matrix)).max(),
            "prob_acyclic": not any(nx.simple_cycles(own)),
        }

    expected = run.map_draws(whole).drop(columns="weight").mean()
    network = run.ask("network").set_index("measure").estimate
    np.testing.assert_allclose(network[expected.index], expected, 1e-5, 1e-7)
    reached = [np.mean([nx.has_path(g, 0, j) for g in graphs]) for j in range(1, 9)]
    np.testing.assert_allclose(run.ask("paths", from_="n0").prob_path, reached, 1e-5)
