"""A run's joint draws, as arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

# Beyond this many numbers in all draws, or in one, an array is sparse.
_MOST_DENSE = 200_000_000
_MOST_DENSE_EACH = 4_000_000


class Draws(NamedTuple):
    """Each draw as its targets, sources and weights that are not zero."""

    entries: list[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]]
    weights: NDArray[np.float64]
    targets: list[str]
    sources: list[str]

    @staticmethod
    def of(
        tables: Sequence[pd.DataFrame], names: pd.Series[Any], directed: bool, weighting: str
    ) -> Draws:
        """From the rows of `samples` in some runs. Undirected draws list the lower triangle."""
        entries, losses = [], []
        for table in tables:
            for _, rows in table.groupby(["chain", "step"]):
                values = np.concatenate(rows.weights.tolist()).astype(float)
                lengths = rows.weights.map(len).to_numpy()
                listed = zip(rows.sources, lengths, strict=True)
                j = np.concatenate([np.arange(n) if own is None else own for own, n in listed])
                i = np.repeat(rows.target.to_numpy(), lengths)
                kept = (values != 0) & (directed | (j <= i))
                back = kept & (j < i) & (not directed)
                ends = np.r_[i[kept], j[back]].astype(int), np.r_[j[kept], i[back]].astype(int)
                entries.append((*ends, np.r_[values[kept], values[back]]))
                losses.append((rows.loss.iloc[0], rows.data_loss.iloc[0]))
        loss, data_loss = np.array(losses).T
        by_median = data_loss / max(float(np.median(data_loss)), 1e-300)
        cost = {"paper": loss, "median": by_median}.get(weighting, 0 * loss)
        weights = np.exp(cost.min() - cost)
        targets = names["node"]
        return Draws(entries, weights / weights.sum(), targets, names.get("origin", targets))

    def array(self) -> Any:
        import xarray

        shape = len(self.entries), len(self.targets), len(self.sources)
        draw = np.repeat(np.arange(shape[0]), [len(own[0]) for own in self.entries])
        i, j, values = (np.concatenate(part) for part in zip(*self.entries, strict=True))
        axes = ["draw", "target", "source"]
        if np.prod(shape, dtype=float) > _MOST_DENSE:
            levels = [np.arange(shape[0]), self.targets, self.sources]
            index = pd.MultiIndex(levels, [draw, i, j], names=axes)  # type: ignore[arg-type, list-item]
            return pd.DataFrame({"value": values, "weight": self.weights[draw]}, index=index)
        dense = np.zeros(shape)
        dense[draw, i, j] = values
        labels = {"target": self.targets, "source": self.sources, "weight": ("draw", self.weights)}
        return xarray.DataArray(dense, coords=labels, dims=axes)

    def map(self, function: Callable[[Any], Any], spark: SparkSession | None) -> pd.DataFrame:
        shape = len(self.targets), len(self.sources)
        dense = shape[0] * shape[1] <= _MOST_DENSE_EACH

        # It names nothing of this package, which the executors need not have.
        def apply(entries: Any) -> Any:
            import scipy.sparse

            matrix = scipy.sparse.csr_array((entries[2], entries[:2]), shape=shape)
            return function(matrix.toarray() if dense else matrix)

        if spark:
            values = spark.sparkContext.parallelize(self.entries).map(apply).collect()
        else:
            values = [apply(entries) for entries in self.entries]
        table = pd.DataFrame(
            values if np.ndim(values) > 1 or isinstance(values[0], dict) else {"value": values}
        )
        return table.assign(weight=self.weights).rename_axis("draw")
