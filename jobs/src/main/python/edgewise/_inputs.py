"""Turns Python values into the files and flags of a command."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from edgewise._session import Session


def session_of(value: Any) -> Session | None:
    """Only a Spark DataFrame has one, or a list with one among its items."""
    if isinstance(value, list | tuple):
        return next(filter(None, map(session_of, value)), None)
    sql = sys.modules.get("pyspark.sql")
    return Session(value.sparkSession) if sql and isinstance(value, sql.DataFrame) else None


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    """An index is kept if it has a name, or if it holds times and no column does."""
    frame = frame.rename(columns=str)
    # Parquet would store them, as JSON.
    frame.attrs = {}
    times = isinstance(frame.index, pd.DatetimeIndex | pd.TimedeltaIndex | pd.PeriodIndex)
    if frame.index.name is None and (times or frame.index.dtype == float) and "time" not in frame:
        frame = frame.rename_axis("time")
    named = [name for name in frame.index.names if name is not None and name not in frame]
    frame = (frame.reset_index(named) if named else frame).reset_index(drop=True)
    text = [name for name, kind in frame.dtypes.items() if str(kind).startswith(("obj", "period"))]
    return frame.astype(dict.fromkeys(text, "string"))


class Inputs:
    """Writes tables and arrays to a folder, which a session's executors must be able to read."""

    def __init__(self, folder: Path, session: Session | None, shared: str) -> None:
        self._folder, self._session = folder, session
        self.prefix = f"{shared}/" if session else f"file:{folder}/"

    def file(self, name: str, value: Any) -> str:
        if isinstance(value, str | os.PathLike):
            return os.fspath(value)
        if session_of(value) and self._session:
            value.write.mode("overwrite").parquet(f"{self.prefix}{name}.parquet")
            return f"{self.prefix}{name}.parquet"
        self._folder.mkdir(parents=True, exist_ok=True)
        value = value.toPandas() if hasattr(value, "toPandas") else value
        value = value.to_pandas() if hasattr(value, "to_pandas") else value
        if isinstance(value, pd.Series):
            value = pd.DataFrame({"node": value.index.astype(str), "value": value.array})
        if isinstance(value, pd.DataFrame):
            # CSV can hold two columns of one name, which the jar then refuses in its own words.
            unique = value.columns.is_unique
            path = self._folder / f"{name}.{'parquet' if unique else 'csv'}"
            (_flat(value).to_parquet if unique else value.to_csv)(path, index=False)
        else:
            path = self._folder / f"{name}.npy"
            np.save(path, np.ma.asarray(value, dtype=float).filled(np.nan))
        if self._session:
            self._session.upload(path, self.prefix + path.name)
        return self.prefix + path.name

    def series(self, data: Any) -> list[str]:
        """A list of paths, tables or matrices is one series each."""
        several = isinstance(data, list | tuple) and all(
            isinstance(one, str | os.PathLike) or hasattr(one, "toPandas") or np.ndim(one) == 2
            for one in data
        )
        if several:
            return [self.file(f"series{n}", one) for n, one in enumerate(data)]
        return [self.file("series", data)]

    def flags(self, keywords: Mapping[str, Any]) -> Iterator[str]:
        for key, value in keywords.items():
            flag = "--" + key.replace("_", "-")
            if isinstance(value, Mapping):
                yield from (f"{flag}={name}={_text(one)}" for name, one in value.items())
            elif isinstance(value, list | tuple):
                yield f"{flag}={','.join(map(str, value))}"
            elif isinstance(value, bool | np.bool_):
                yield f"{flag}={str(value).lower()}"
            elif isinstance(value, int | float | np.number):
                yield f"{flag}={value}"
            elif value is not None:
                yield f"{flag}={self.file(key, value)}"


def _text(value: Any) -> str:
    """A string under `set` is YAML as it stands, so that it can be a sweep."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    return json.dumps(value, default=lambda array: array.tolist())
