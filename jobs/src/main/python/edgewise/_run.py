"""A stored run, read without a JVM."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow.dataset

from edgewise import _answers, _conversions, _format1, _keys, _notebook
from edgewise._draws import Draws
from edgewise._errors import InputError
from edgewise._folder import Folder
from edgewise._session import Session

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes
    from pyspark.sql import DataFrame, SparkSession

_FORMAT = 2
_LARGEST_MATRIX = 20_000
_COLUMNS = ["source", "target", "estimate", "lower", "upper", "prob_edge", "score", "found"]


def open(path: str | os.PathLike[str], spark: SparkSession | None = None) -> Run:
    """Opens a stored run. A remote one is read by Arrow, or through `spark` if that is given."""
    session = Session(spark) if spark else None
    return Run(Folder(session.qualified(os.fspath(path)) if session else os.fspath(path), session))


class Run:
    """A run's results: those of its last method, unless `select` chose another."""

    def __init__(
        self, folder: Folder, point: int | None = None, method: str | None = None, key: Any = None
    ) -> None:
        self._folder = folder
        if not folder.path("run.json").exists():
            raise InputError(f"{folder.location}: there is no Edgewise run here (no run.json)")
        self._manifest = folder.json("run.json")
        if self._manifest["format_version"] > _FORMAT:
            raise InputError(f"{folder.location} was stored by a newer Edgewise. Upgrade this one")
        if not folder.path("summary.json").exists():
            raise InputError(f"{folder.location}: the run is not finished. Give its command again")
        self._summary = folder.json("summary.json")
        self.by: list[str] = self._summary.get("by", [])
        self._key = None if key is None else _keys.values(key, self.by, folder.path("keys"))
        results = self._results_of_keys() if self.by else self._summary["results"]
        rows = [row for row in results if point in (None, row["point"])]
        self.method: str = method or (rows[-1]["method"] if rows else "")
        self._rows = [row for row in rows if row["method"] == self.method]
        if not self._rows:
            where = "" if point is None else f" at point {point}"
            raise InputError(f"The run has no result{f' of {method}' if method else ''}{where}")

    @property
    def pooled(self) -> Run:
        """A sweep's results with the seeds on the same data pooled into one posterior."""
        if "pooled" not in self._summary:
            raise InputError("No points of this run differ only in their seed, on the same data")
        return Run(self._folder.beside(self._summary["pooled"]), method=self.method)

    @property
    def _whole(self) -> Run:
        """What answers for the run as one network: itself, or the pool of its seeds."""
        return self.pooled if len(self._rows) > 1 and "pooled" in self._summary else self

    def _results_of_keys(self) -> list[dict[str, Any]]:
        if self._key is None:
            return [{"point": 0, "method": name} for name in self._summary["methods"]]
        return _keys.results(self._summary, self._key, self.table)

    def select(self, point: int | None = None, method: str | None = None, key: Any = None) -> Run:
        """The same run at one point of its sweep, by another of its methods, or for one key.

        A key of several columns is a tuple, or a dict by column.
        """
        only = self._rows[0]["point"] if len(self._rows) == 1 else None
        chosen = self._key if key is None else key
        return Run(self._folder, only if point is None else point, method, chosen)

    @property
    def _result(self) -> dict[str, Any]:
        if self.by and self._key is None:
            raise InputError("Each key has a network of its own: use keys, or select(key=...)")
        if len(self._rows) > 1:
            raise InputError(f"This is a sweep of {len(self._rows)} points: use select(point=...)")
        return dict(self._rows[0])

    @property
    def path(self) -> str:
        """Where the run is stored."""
        return self._folder.location

    @property
    def report(self) -> Path:
        """report.html, on this machine."""
        return self._folder.path("report.html")

    @property
    def verdict(self) -> str | None:
        """trusted, ranking_only or no_evidence; None for a run from before there were verdicts."""
        return self._whole._result.get("verdict")

    @property
    def headline(self) -> str:
        """How many links are likely, in plain words; with `by`, how the keys were judged."""
        if self.by and self._key is None:
            return str(self._summary["sentence"])
        return str(self._whole._result.get("likely_sentence", ""))

    @property
    def likely(self) -> pd.DataFrame:
        """The edges that are likely, the surest first. Only posterior draws give any."""
        return self._likely("confidence")

    @property
    def likely_links(self) -> pd.DataFrame:
        """The pairs that are likely to be linked, each in its likelier direction."""
        edges = self._likely("link_confidence").sort_values("confidence", ascending=False)
        ends = edges[["source_index", "target_index"]]
        pairs = edges.assign(source_index=ends.min(axis=1), target_index=ends.max(axis=1))
        names = ["point", *ends.columns, *edges.columns[len(edges.columns) - len(self.by) :]]
        return edges[~pairs.duplicated(names)].reset_index(drop=True)

    def _likely(self, column: str) -> pd.DataFrame:
        missing = [name for name in ("confidence", "link_confidence") if name not in self.edges]
        edges = self.edges.assign(**dict.fromkeys(missing, np.nan))
        kept: pd.DataFrame = edges[edges[column] >= self._summary.get("likely_from", np.inf)]
        return kept.sort_values(column, ascending=False, kind="stable", ignore_index=True)

    @property
    def keys(self) -> pd.DataFrame:
        """With `by`: each key, as text, with its verdict or the cause of its failure."""
        return _keys.first(self.table("keys").drop(columns="fingerprint"), len(self.by))

    @property
    def subjects(self) -> pd.DataFrame:
        """With `subject`: each one's own weights. Subjects are text."""
        return self._own("subjects")

    @property
    def differences(self) -> pd.DataFrame:
        """With `compare`: each condition less the baseline, the likeliest difference first."""
        rows = self._own("differences")
        return rows.sort_values("prob_different", ascending=False, kind="stable", ignore_index=True)

    def _own(self, name: str) -> pd.DataFrame:
        return self.table(name, point=[row["point"] for row in self._rows], method=self.method)

    @property
    def reasons(self) -> list[str]:
        """Why the verdict is what it is."""
        return list(self._whole._result.get("reasons", []))

    @property
    def assumptions(self) -> list[str]:
        """What the run chose from the data."""
        return list(self._result.get("assumptions", []))

    @property
    def warnings(self) -> list[str]:
        return list(self._rows[0].get("warnings", self._summary["warnings"]))

    @property
    def metrics(self) -> pd.DataFrame:
        """A row for each point and method, with the swept keys."""
        if self.by:
            return self.table("metrics")
        return self.table("metrics").merge(self.table("points"), on="point", suffixes=("", "_key"))

    @functools.cached_property
    def edges(self) -> pd.DataFrame:
        """By point or key, the best evidence first. A pair that is left out is zero throughout."""
        edges = self._own("edges")
        first = [column for column in _COLUMNS if column in edges]
        groups = ["point", *edges.columns[len(edges.columns) - len(self.by) :]]
        order = [*groups, "score" if "score" in edges else "estimate"]
        rising = [name in groups for name in order]
        edges = edges.sort_values(order, ascending=rising, ignore_index=True)
        return edges[[*first, *edges.columns.drop(first)]]

    @functools.cached_property
    def nodes(self) -> pd.DataFrame:
        """In the order of their indices. In a bipartite network the sources' `side` is origin."""
        if self._manifest.get("pooled"):
            return self._members()[0].nodes
        point = self._result["point"]
        data = point if self.by else self.table("points", point=point).data_point.iloc[0]
        return self.table("nodes", point=int(data)).sort_values(
            ["side", "index"], ignore_index=True
        )

    def _members(self) -> list[Run]:
        """The stored points that a pooled point stands for."""
        own = self._result.get("parameters") or {}
        members = []
        for name in self._manifest["pooled"]:
            run = Run(self._folder.beside(name))
            alike = [r for r in run._rows if own.items() <= (r.get("parameters") or {}).items()]
            points = [row["point"] for row in alike] or [self._result["point"]]
            members += [run.select(point) for point in points if point < len(run._rows)]
        return members

    @property
    def directed(self) -> bool:
        if self.by:
            return bool(self._summary["directed"])
        if "directed" in self._result:
            return bool(self._result["directed"])
        swept = self._result.get("parameters") or {}
        return _format1.directed(self._manifest, swept, self.edges, self.nodes.side)

    def table(self, name: str, **equal: Any) -> pd.DataFrame:
        """Any table of the run. Keywords keep the rows with a value, or with one of a list."""
        if not self._folder.path(name).is_dir():
            pooled = self._manifest.get("pooled")
            hint = f". It pools {', '.join(pooled)}: open those" if pooled else ""
            raise InputError(f"The run has no table {name}{hint}")
        if self._key is not None:
            names = pyarrow.dataset.dataset(self._folder.path(name)).schema.names
            equal |= zip(names[-len(self._key) :], self._key, strict=True)
        filters = [(key, "in", np.atleast_1d(value).tolist()) for key, value in equal.items()]
        return pd.read_parquet(self._folder.path(name), filters=filters or None)

    def matrix(self, column: str = "estimate") -> pd.DataFrame:
        """A column of `edges` by target and source: entry (i, j) is the effect of j on i."""
        if self._whole is not self:
            return self._whole.matrix(column)
        names = self.nodes.groupby("side").name.agg(list)
        targets, sources = names["node"], names.get("origin", names["node"])
        if len(targets) > _LARGEST_MATRIX:
            raise InputError(f"{len(targets)} nodes are too many for a dense matrix. Use edges")
        values = np.full((len(targets), len(sources)), -np.inf if column == "score" else 0.0)
        values[self.edges.target_index, self.edges.source_index] = self.edges[column]
        if not self.directed:
            values[self.edges.source_index, self.edges.target_index] = self.edges[column]
        index, columns = pd.Index(targets, name="target"), pd.Index(sources, name="source")
        return pd.DataFrame(values, index=index, columns=columns)

    def predict(
        self,
        steps: int,
        *,
        hold: Mapping[str, float] | None = None,
        push: Mapping[str, float] | None = None,
        cut: Sequence[Any] | None = None,
        **flags: Any,
    ) -> pd.DataFrame:
        """Each node's mean and 90% band for some steps ahead, and the effect of any scenario.

        `hold={"a": 0}` fixes a node, `push={"a": 1.5}` adds to its last state, and
        `cut=[("a", "b")]` removes edges. `future` is a table of the inputs, and `from_` a
        recording, or the name of one of the run's series. `subject` and `condition` choose in a
        study. `rank="push"` or `"hold"` gives each node's influence instead.
        """
        if self._whole is not self:
            return self._whole.predict(steps, hold=hold, push=push, cut=cut, **flags)
        point = None if self.by else self._result["point"]
        named = {name.removesuffix("_"): value for name, value in flags.items()}
        named |= {"steps": steps, "point": point, "method": self.method}
        words = ["predict", *_answers.repeated("hold", hold), *_answers.repeated("push", push)]
        words += [*_answers.cuts(cut), *(f"--key={part}" for part in self._key or [])]
        return _answers.table(self._folder, words, named, len(self.by))

    def ask(
        self,
        question: str,
        *,
        from_: str | None = None,
        threshold: float | None = None,
        since: Run | str | os.PathLike[str] | None = None,
    ) -> pd.DataFrame:
        """The answer to nodes, network, paths, modules or changes; in words, in `attrs`.

        `from_` is the one source of the paths, and `since` the run that changes are measured from.
        A weight up to `threshold` counts as no edge.
        """
        point = None if self.by or len(self._rows) > 1 else self._result["point"]
        other = since.path if isinstance(since, Run) else since and os.fspath(since)
        named = {"from": from_, "threshold": threshold, "since": other, "point": point}
        words = [f"--{name}={value}" for name, value in named.items() if value is not None]
        words = ["ask", f"--method={self.method}", *words]
        rows = _answers.table(self._folder, words, {}, len(self.by), question)
        if self._key is not None:
            rows = rows[(rows.iloc[:, -len(self.by) :] == list(self._key)).all(axis=1)]
        return rows.reset_index(drop=True)

    def draws(self) -> Any:
        """An xarray of draw, target and source, with each draw's share as the coordinate `weight`.

        For a large run it is a DataFrame with those three as its index, which leaves out the zeros.
        """
        return self._whole._draws().array()

    def map_draws(
        self, function: Callable[[Any], Any], spark: SparkSession | None = None
    ) -> pd.DataFrame:
        """The posterior of a statistic: its `value` in each draw, beside the draw's `weight`.

        The function takes the matrix of a draw, by target and source; above 2,000 nodes that is a
        sparse array of SciPy's. A list or a dict gives several columns. With `spark` it runs on
        the executors.
        """
        return self._whole._draws().map(function, spark)

    def _samples(self) -> list[pd.DataFrame]:
        """Those of the finished chains, for each point that this one stands for."""
        if self._manifest.get("pooled"):
            members = [run.select(method=self.method) for run in self._members()]
            return [table for run in members for table in run._samples()]
        unit = {"point": self._result["point"], "method": self.method}
        chains = self.table("chains", **unit).groupby("chain").status.agg(set)
        return [self.table("samples", chain=chains.index[chains == {"done"}], **unit)]

    def _draws(self) -> Draws:
        tables = self._samples()
        if tables[0].exact.notna().any():
            raise InputError(f"The method {self.method} gives one estimate, and no draws")
        swept = self._result.get("parameters") or {}
        usual = _format1.weighting(self._manifest, swept) if self.method == "neural" else "equal"
        names = self.nodes.groupby("side").name.agg(list)
        return Draws.of(tables, names, self.directed, self._result.get("weighting", usual))

    @property
    def methods(self) -> str:
        """A paragraph for a paper, in Markdown."""
        if not self._folder.path("methods.md").exists():
            raise InputError("This run has no methods.md yet. `edgewise analyse` writes it")
        return self._folder.path("methods.md").read_text(encoding="utf-8")

    def plot(self, edge: tuple[str, str] | None = None) -> tuple[Axes, Axes, Axes]:
        """The network, the matrix, and the posterior of the named edge, or else the surest."""
        from edgewise import _plots

        return _plots.plot(self._whole, edge, self._summary.get("likely_from", np.inf))

    def to_networkx(self) -> nx.Graph[str]:
        """Every node, and the edges whose estimate, their `weight`, is not zero."""
        return _conversions.graph(self.nodes, self.edges, self.directed)

    def to_arviz(self, edges: Sequence[tuple[str, str]] | None = None) -> Any:
        """The draws of some pairs (source, target); by default, of all that are likely edges.

        It is an InferenceData under ArviZ 0.x, and a DataTree under 1.x.
        """
        chosen = _conversions.chosen(self.edges, edges, self.directed)
        tables = enumerate(self._samples())
        samples = pd.concat([own.assign(chain=own.chain + 10**6 * n) for n, own in tables])
        return _conversions.inference_data(samples, chosen, self.directed)

    def to_spark(self, spark: SparkSession | None = None, prefix: str = "") -> dict[str, DataFrame]:
        """Every table as a Spark DataFrame, and as a temporary view named `prefix` + its name.

        `sample_weights` has each sample's share of its posterior, as `sample_weight`. One more,
        `edge_samples`, has that and the `weight` for each edge and sample.
        """
        from edgewise._spark_tables import spark_tables

        return spark_tables(self._folder, self._manifest, self._summary, spark, prefix)

    def __repr__(self) -> str:
        if self.by and self._key is None:
            return f"<Run {self.path}: {self.method}, {self.headline}>"
        state = f"{len(self._rows)} points" if len(self._rows) > 1 else self.verdict
        return f"<Run {self.path}: {self.method}, {state}>"

    def _repr_html_(self) -> str:
        if self.by and self._key is None:
            return _notebook.keys(self._summary)
        if len(self._rows) > 1:
            return _notebook.sweep(pd.DataFrame(self._summary["results"]))
        led = self.verdict != "trusted" and len(self.likely_links) > 0
        edges = self.likely_links if led else self.edges
        return _notebook.result(self._result, edges, self.directed)
