"""What the accuracy and speed scripts share: running Edgewise, and reading its tables."""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
EDGEWISE = ROOT / "submit/edgewise"


def edgewise(*arguments: object, launcher: Path = EDGEWISE) -> float:
    """Runs a command, and returns its seconds."""
    start = time.perf_counter()
    done = subprocess.run([launcher, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start


def infer_all(files: Sequence[Path], out: Path, *flags: object) -> None:
    """One job with a point for each file, which gives what `infer` on each would."""
    sweep = json.dumps([str(file) for file in files])
    setting = f"Data.series=!sweep {sweep}"
    edgewise("infer", files[0], "--set", setting, "--out", out, "--overwrite", *flags)


def results(run: Path) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = json.loads((run / "summary.json").read_text())["results"]
    return rows


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
