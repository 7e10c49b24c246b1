"""The Python client's released surface, and the runs that earlier releases stored."""

import functools
import inspect
import json
import shutil

import numpy as np
import pytest
from pyspark.sql import SparkSession

import edgewise as client

RELEASED = "jobs/src/test/runs/format-1-by-3ae5f77"


def test_every_released_name_keeps_its_parameters(root):
    for line in (root / "jobs/src/test/released/python.txt").read_text().splitlines():
        name, *released = line.split()
        member = functools.reduce(getattr, name.split("."), client)
        if released:
            parameters = inspect.signature(member).parameters.values()
            now = [f"{one.name}:{one.kind.name}" for one in parameters]
            assert [one for one in now if one in released] == released, name


@pytest.mark.parametrize(
    ("name", "directed"), [("auto", True), ("events", False), ("large", False)]
)
def test_a_released_run_gives_the_draws_that_its_edges_were_made_of(root, name, directed):
    run = client.open(root / RELEASED / name)
    assert run.directed == directed
    likely = run.edges[run.edges.prob_edge > 0.5]
    draws = run.to_arviz().posterior.weight
    np.testing.assert_allclose(draws.mean(["chain", "draw"]), likely["mean"], rtol=1e-5)
    np.testing.assert_allclose(draws.std(["chain", "draw"]), likely.sd, rtol=0.04)


def test_sql_on_a_large_undirected_run_has_the_spread_of_its_edges(root):
    settings = {"spark.driver.host": "127.0.0.1", "spark.ui.enabled": "false"}
    with SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as spark:
        run = client.open(root / RELEASED / "large")
        run.to_spark(spark)
        query = "select source, target, stddev_pop(weight) spread from edge_samples group by 1, 2"
        both = spark.sql(query).toPandas().merge(run.edges)
    np.testing.assert_allclose(both.spread, both.sd, rtol=0.04)


def test_a_released_run_from_origins_to_nodes_is_directed_whatever_its_model(root, tmp_path):
    stored = shutil.copytree(root / RELEASED / "events", tmp_path / "run")
    nodes = client.open(stored).table("nodes")
    [part] = (stored / "nodes").iterdir()
    nodes.assign(side=["node", "node", "node", "origin", "origin"]).to_parquet(part)
    assert client.open(stored).directed


def test_each_point_of_a_sweep_has_its_own_defaults(root, tmp_path):
    series = root / RELEASED / "auto.csv"
    models = {"model": "!sweep [auto, linear]"}
    run = client.infer(series, out=tmp_path / "run", method="calibrated", chains=1, set=models)
    assert [run.select(point=point).directed for point in (0, 1)] == [True, False]

    # As a release of format 1 stored it.
    summary = json.loads((tmp_path / "run/summary.json").read_text())
    for row in summary["results"]:
        del row["directed"]
    (tmp_path / "run/summary.json").write_text(json.dumps(summary))
    older = client.open(tmp_path / "run")
    assert [older.select(point=point).directed for point in (0, 1)] == [True, False]
