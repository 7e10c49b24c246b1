"""A run's tables as Spark DataFrames, with its samples laid out for SQL."""

import json
from typing import Any

from pyspark.sql import DataFrame, SparkSession, Window
from pyspark.sql import functions as sql

from edgewise import _format1
from edgewise._folder import Folder
from edgewise._session import Session

_TABLES = (
    *("points", "nodes", "networks", "inputs", "samples", "losses", "chains", "statistics"),
    *("edges", "marginals", "distributions", "metrics", "replicates", "outages"),
    *("parameters", "sample_weights", "keys", "subjects", "differences"),
)
_GROUP = ["point", "method"]
_SAMPLE = [*_GROUP, "chain", "step"]


def spark_tables(
    folder: Folder, manifest: Any, summary: Any, spark: SparkSession | None, prefix: str
) -> dict[str, DataFrame]:
    spark = spark or (folder.session.spark if folder.session else SparkSession.active())
    session = Session(spark)
    stored = [name for name in _TABLES if session.exists(folder.uri(name))]
    tables = {name: spark.read.parquet(_literal(folder.uri(name))) for name in stored}
    if "samples" in tables:
        if "sample_weights" not in tables:
            tables["sample_weights"] = _sample_weights(
                tables, _weightings(spark, manifest, summary["results"])
            )
        tables["edge_samples"] = _keyed_edge_samples(tables, summary.get("by", []))
    for name, table in tables.items():
        table.createOrReplaceTempView(prefix + name)
    return tables


def _literal(path: str) -> str:
    """Spark reads a path as a glob."""
    return "".join(f"\\{letter}" if letter in "\\*?[]{}" else letter for letter in path)


def _weightings(spark: SparkSession, manifest: Any, results: Any) -> DataFrame:
    swept = {row["point"]: row.get("parameters") or {} for row in results}
    rows = [{"point": n, "weighting": _format1.weighting(manifest, swept[n])} for n in swept]
    # As one literal, which needs no Python on the executors.
    schema = "array<struct<point: int,  weighting: string>>"
    return spark.range(1).select(sql.inline(sql.from_json(sql.lit(json.dumps(rows)), schema)))


def _sample_weights(tables: dict[str, DataFrame], settings: DataFrame) -> DataFrame:
    """For a run of format 1. Only the neural method's samples are weighted by their loss."""
    chain = [*_GROUP, "chain"]
    samples = (
        tables["samples"]
        .groupBy(*_SAMPLE)
        .agg(sql.min("loss").alias("loss"), sql.min("data_loss").alias("data_loss"))
        .join(tables["chains"].where("status != 'done'"), chain, "left_anti")
    )
    medians = samples.groupBy(*_GROUP).agg(sql.median("data_loss").alias("median"))
    logarithm = sql.expr(
        "case when method != 'neural' or weighting = 'equal' then 0"
        " when weighting = 'median' then -data_loss / greatest(median, 1e-300) else -loss end"
    )
    group = Window.partitionBy(*_GROUP)
    return (
        samples.join(medians, _GROUP)
        .join(settings, "point")
        .withColumn("size", sql.exp(logarithm - sql.max(logarithm).over(group)))
        .withColumn("sample_weight", sql.col("size") / sql.sum("size").over(group))
        .select(*_SAMPLE, "sample_weight")
    )


def _keyed_edge_samples(tables: dict[str, DataFrame], by: list[str]) -> DataFrame:
    """A key's columns come last in each table, under names that may differ between them."""
    key = [f"edgewise_key_{n}" for n in range(len(by))]
    plain = {
        name: table.toDF(*table.columns[: len(table.columns) - len(by)], *key)
        for name, table in tables.items()
        if name in ("samples", "edges", "sample_weights")
    }
    joined = _edge_samples(plain, key)
    own = joined.columns[: len(joined.columns) - len(by)]
    return joined.toDF(*own, *(f"key_{name}" if name.lower() in own else name for name in by))


def _edge_samples(tables: dict[str, DataFrame], key: list[str]) -> DataFrame:
    """With the zeros that `samples` leaves out. A point estimate has its edges' own values."""
    group, sample = [*_GROUP, *key], [*_SAMPLE, *key]
    entries = (
        tables["samples"]
        .where("exact is null")
        .select(*sample, "target", "sources", sql.posexplode("weights"))
        .selectExpr(
            *sample,
            "coalesce(sources[pos], pos) as source_index",
            "target as target_index",
            "double(col) as drawn",
        )
    )
    exact = tables["samples"].groupBy(*group).agg(sql.expr("count(exact) > 0 as exact"))
    ends = ["source", "target", "source_index", "target_index"]
    return (
        tables["edges"]
        .select(*group, *ends, "estimate")
        .join(exact, group)
        .join(tables["sample_weights"], group)
        .join(entries, [*sample, "source_index", "target_index"], "left")
        .withColumn("weight", sql.expr("if(exact, estimate, coalesce(drawn, 0))"))
        .select(*_SAMPLE, *ends, "weight", "sample_weight", *key)
    )
