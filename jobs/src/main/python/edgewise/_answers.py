"""The commands predict and ask, on a stored run."""

import os
import re
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from edgewise import _errors, _launcher
from edgewise._folder import Folder
from edgewise._inputs import Inputs


def repeated(flag: str, values: Mapping[str, float] | None) -> list[str]:
    return [f"--{flag}={node}={float(value)!r}" for node, value in (values or {}).items()]


def cuts(edges: Sequence[Any] | None) -> list[str]:
    """From one pair of a source and a target, or several."""
    pairs = [edges] if edges and isinstance(edges[0], str) else edges or []
    return [f"--cut={','.join(map(str, pair))}" for pair in pairs]


def table(
    folder: Folder, words: list[str], flags: Mapping[str, Any], keys: int, *last: str
) -> pd.DataFrame:
    """The first word is the command. `attrs` keeps what the jar says; doubts are warned of."""
    said: list[str] = []
    session = folder.session
    with tempfile.TemporaryDirectory(prefix="edgewise-") as scratch:
        inputs, out = Inputs(Path(scratch), None, ""), Path(scratch, "forecast.csv")
        arguments = [*words, f"--out=file:{out}", *inputs.flags(flags)]
        execute = session.execute if session else _launcher.execute
        status, errors = execute([*arguments, "--", folder.uri(""), *last], said.append)
        if status != 0:
            raise _errors.of_exit(status, errors.replace(inputs.prefix, ""))
        rows = _read(out, keys)
    lines = "".join(said).splitlines()
    doubts = [line.removeprefix("Warning: ") for line in lines if line.startswith("Warning: ")]
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
    rows.attrs["warnings"] = doubts
    rows.attrs["sentences"] = [
        line for line in lines if not line.startswith(("Warning: ", "Wrote "))
    ]
    return rows


def _read(path: os.PathLike[str], keys: int) -> pd.DataFrame:
    """Names stay text, without the apostrophe that guards them in a spreadsheet."""
    header = list(pd.read_csv(path, nrows=0).columns)
    text = ["node", "source", "target", "via", *header[len(header) - keys :]]
    return pd.read_csv(path, converters=dict.fromkeys(text, _unguarded))


def _unguarded(cell: str) -> str:
    return cell[1:] if re.match(r"'+[=+\-@\t\r]", cell) else cell
