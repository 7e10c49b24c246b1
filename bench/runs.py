"""What the accuracy and speed scripts share: running Edgewise, and reading its tables."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
EDGEWISE = ROOT / "submit/edgewise"


class Cost(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float


def cost(*arguments: object, launcher: Path = EDGEWISE) -> Cost:
    """Runs a command. The memory is the most that its process held."""
    start = time.perf_counter()
    command = [str(word) for word in (launcher, *arguments)]
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            sys.exit(errors.read())
    return Cost(
        time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    )


def edgewise(*arguments: object) -> float:
    """Runs a command, and returns its seconds."""
    return cost(*arguments).seconds


def training_seconds(run: Path) -> float:
    """Those of the Spark jobs that survey and sample, in the last command that wrote there."""
    log = (run / "spark.log").read_text().split("SparkContext: Running Spark")[-1]
    jobs = re.findall(r"foreach(?:Partition)? at (?:Trainer|SparkRunner).*, took ([\d.]+) ms", log)
    if not jobs:
        sys.exit(f"{run}/spark.log names no training job")
    return sum(map(float, jobs)) / 1000


def infer_all(files: Sequence[Path], out: Path, *flags: object, launcher: Path = EDGEWISE) -> None:
    """One job with a point for each file, which gives what `infer` on each would."""
    sweep = json.dumps([str(file) for file in files])
    setting = f"Data.series=!sweep {sweep}"
    cost(
        "infer", files[0], "--set", setting, "--out", out, "--overwrite", *flags, launcher=launcher
    )


def results(run: Path) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = json.loads((run / "summary.json").read_text())["results"]
    return rows


def write_network(path: Path, edges: Iterable[tuple[Any, Any, Any]]) -> None:
    """From the numbers of each source and target, and the weight."""
    path.write_text("source,target,weight\n" + "".join(f"n{j},n{i},{a}\n" for j, i, a in edges))


class Estimate(NamedTuple):
    """An undirected network without self-loops, as some tool sees it."""

    weights: NDArray[np.float64]
    present: NDArray[np.float64]
    seconds: float

    def against(self, truth: NDArray[np.float64]) -> list[str]:
        """Its error, the F1 of the edges that are more likely than not, and its time."""
        error = np.abs(self.weights - truth).sum() / np.abs(truth).sum()
        found, real = self.present > 0.5, truth != 0
        f1 = 2 * (found & real).sum() / (found.sum() + real.sum())
        return [f"{error:.1%}", f"{f1:.3f}", f"{self.seconds:.0f} s"]


def estimate_of(run: Path, nodes: int, seconds: float) -> Estimate:
    edges = pd.read_parquet(run / "edges").query("source_index != target_index")
    both = np.zeros((2, nodes, nodes))
    both[:, edges.target_index, edges.source_index] = edges[["estimate", "prob_edge"]].to_numpy().T
    return Estimate(both[0] + both[0].T, both[1] + both[1].T, seconds)


def graph_tool(model: str, states: Path, seconds: float) -> Estimate:
    """Debian's python3-graph-tool, or that of the Python in GRAPH_TOOL_PYTHON."""
    out = states.with_name("graph-tool.npz")
    python = os.environ.get("GRAPH_TOOL_PYTHON", "/usr/bin/python3")
    command = [python, "-Wignore", ROOT / "bench/graph_tool_peer.py", model, states, out]
    subprocess.run([*map(str, command), str(seconds)], check=True)
    found = np.load(out)
    print(f"graph-tool made {found['sweeps']} sweeps")
    return Estimate(found["weights"], found["present"], float(found["seconds"]))


def parts_parser(description: str | None, parts: Iterable[str]) -> argparse.ArgumentParser:
    """The arguments of a script that writes into a folder, and whose parts can be run alone."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("out", type=lambda name: Path(name).resolve())
    parser.add_argument("--parts", nargs="+", default=list(parts), choices=list(parts))
    return parser


def run_parts(description: str | None, parts: Mapping[str, Callable[[Path], None]]) -> None:
    options = parts_parser(description, parts).parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        parts[part](options.out)


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
