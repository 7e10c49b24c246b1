"""The keys of a run that has a network for each. They are stored as text."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from edgewise._errors import InputError


def values(key: Any, by: list[str]) -> list[str]:
    """From one value, a tuple of them, or a dict by column."""
    if not by:
        raise InputError("The run has no keys: it was made without by")
    if isinstance(key, Mapping):
        key = [key[name] for name in by if name in key]
    parts = key if isinstance(key, list | tuple) else [key]
    if len(parts) != len(by):
        raise InputError(f"A key has a value for each of {', '.join(by)}")
    return [str(part).lower() if isinstance(part, bool) else str(part) for part in parts]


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
