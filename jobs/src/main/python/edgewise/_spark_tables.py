"""A run's tables as Spark DataFrames, with its samples laid out for SQL."""

import json
from typing import Any

import pandas as pd
from pyspark.sql import DataFrame, SparkSession, Window
from pyspark.sql import functions as sql

from edgewise import _conversions
from edgewise._folder import Folder
from edgewise._session import Session

_TABLES = (
    *("points", "nodes", "networks", "inputs", "samples", "losses", "chains", "statistics"),
    *("edges", "marginals", "distributions", "metrics", "replicates", "outages"),
)
_GROUP = ["point", "method"]
_SAMPLE = [*_GROUP, "chain", "step"]


def spark_tables(
    folder: Folder, manifest: Any, points: pd.DataFrame, spark: SparkSession | None, prefix: str
) -> dict[str, DataFrame]:
    spark = spark or (folder.session.spark if folder.session else SparkSession.active())
    session = Session(spark)
    stored = [name for name in _TABLES if session.exists(folder.uri(name))]
    tables = {name: spark.read.parquet(_literal(folder.uri(name))) for name in stored}
    if "samples" in tables:
        settings = _settings(spark, manifest["config"], points)
        tables["sample_weights"] = _sample_weights(tables, settings)
        tables["edge_samples"] = _edge_samples(tables, settings)
    for name, table in tables.items():
        table.createOrReplaceTempView(prefix + name)
    return tables


def _literal(path: str) -> str:
    """Spark reads a path as a glob."""
    return "".join(f"\\{letter}" if letter in "\\*?[]{}" else letter for letter in path)


def _settings(spark: SparkSession, config: Any, points: pd.DataFrame) -> DataFrame:
    rows = []
    for point, text in zip(points.point, points.parameters, strict=True):
        swept = json.loads(text)
        weighting = _conversions.setting(config, swept, "Posterior.weighting")
        directed = _conversions.directed(config, swept)
        rows.append({"point": point, "directed": directed, "weighting": weighting})
    # As one literal, which needs no Python on the executors.
    schema = "array<struct<point: int, directed: boolean, weighting: string>>"
    return spark.range(1).select(sql.inline(sql.from_json(sql.lit(json.dumps(rows)), schema)))


def _sample_weights(tables: dict[str, DataFrame], settings: DataFrame) -> DataFrame:
    """Only the neural method's samples are weighted by their loss."""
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


def _edge_samples(tables: dict[str, DataFrame], settings: DataFrame) -> DataFrame:
    """With the zeros that `samples` leaves out. An undirected edge is the mean of its entries."""
    entries = (
        tables["samples"]
        .select(*_SAMPLE, "target", "sources", sql.posexplode("weights"))
        .withColumn("source", sql.expr("coalesce(sources[pos], pos)"))
        .join(settings, "point")
        .selectExpr(
            *_SAMPLE,
            "if(directed, source, least(source, target)) as source_index",
            "if(directed, target, greatest(source, target)) as target_index",
            "double(col) / if(directed or source = target, 1, 2) as weight",
        )
        .groupBy(*_SAMPLE, "source_index", "target_index")
        .agg(sql.sum("weight").alias("weight"))
    )
    ends = ["source", "target", "source_index", "target_index"]
    return (
        tables["edges"]
        .select(*_GROUP, *ends)
        .join(tables["sample_weights"], _GROUP)
        .join(entries, [*_SAMPLE, "source_index", "target_index"], "left")
        .fillna(0, "weight")
        .select(*_SAMPLE, *ends, "weight", "sample_weight")
    )
