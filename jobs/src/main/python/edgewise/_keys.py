"""The keys of a run that has a network for each. They are stored as text."""

from collections.abc import Callable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from edgewise._errors import InputError


def values(key: Any, by: list[str], stored: Path) -> list[str]:
    """From one value, a tuple of them, or a dict by column."""
    if not by:
        raise InputError("The run has no keys: it was made without by")
    if isinstance(key, Mapping):
        key = [key[name] for name in by if name in key]
    parts = key if isinstance(key, list | tuple) else [key]
    if len(parts) != len(by):
        raise InputError(f"A key has a value for each of {', '.join(by)}")
    return [_text(part, stored, n - len(by)) for n, part in enumerate(parts)]


def _text(part: Any, stored: Path, column: int) -> str:
    """A number is the key that equals it, however the file or Java wrote that."""
    if isinstance(part, bool | np.bool_):
        return str(part).lower()
    if not isinstance(part, Real):
        return str(part)
    known = pd.Series(pd.read_parquet(stored).iloc[:, column].unique())
    equal = known[[_number(text) == part for text in known]]
    return str(part) if equal.empty or str(part) in set(equal) else str(equal.iloc[0])


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def first(table: pd.DataFrame, count: int) -> pd.DataFrame:
    """With the key's columns, which are stored last, first and in order."""
    names = list(table.columns[len(table.columns) - count :])
    return table[[*names, *table.columns.drop(names)]].sort_values(names, ignore_index=True)


def results(
    summary: Any, key: list[str], table: Callable[[str], pd.DataFrame]
) -> list[dict[str, Any]]:
    """One key's rows as summary.json would have them. Sentences are those of the last method."""
    rows = table("keys")
    if rows.empty:
        raise InputError(f"The run has no key {', '.join(key)}")
    row = rows.iloc[0]
    if pd.notna(row.error):
        raise InputError(f"The key {', '.join(key)} failed: {row.error}")
    metrics = table("metrics")
    verdicts = dict(zip(metrics.method, metrics.verdict, strict=True))
    found = [{"point": 0, "method": name, "verdict": verdicts[name]} for name in summary["methods"]]
    found[-1] |= {name: row[name].splitlines() for name in ("reasons", "assumptions", "warnings")}
    found[-1]["likely_sentence"] = row.headline
    found[-1]["verdict_sentence"] = summary["verdict_sentences"][row.verdict]
    return found
