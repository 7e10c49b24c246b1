#!/usr/bin/env python3
"""What `check` forecasts, over what a run on one core then takes."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
from events import simulate
from runs import EDGEWISE, edgewise, parts_parser, print_table, training_seconds
from scale import oscillators

UNITS = {"s": 1, "min": 60, "h": 3600, "MB": 1, "GB": 1024}
ONE_CORE = ["--master", "local[1]"]
SIZE = "Data.synthetic_data"
# A heap that hugs what is alive, so that a full collection comes near every peak.
TIGHT = "-Xms32m -Xmn24m -XX:-UseParallelGC -XX:+UseSerialGC"
TIGHT += " -XX:MinHeapFreeRatio=10 -XX:MaxHeapFreeRatio=15"

# The forecasts' constants were chosen on the first group, and the second is their test.
CASES = {
    "fitted": {
        "quickstart": "run quickstart",
        "n100": "run n100",
        "n100, autograd": "run n100 --set Training.engine=autograd --epochs 3",
        "n1000, 3 epochs": "run n1000 --epochs 3",
        "n1000, calibrated": "run n1000 --method calibrated",
        "n100k, N = 10,000": f"run n100k --set {SIZE}.N=10000",
        "events": "run events",
        "infer, 3,000 nodes": "infer {out}/3000/series.npy --dt 0.02 --directed",
        "infer, 60 nodes": "infer {out}/60/series.npy --dt 0.02 --directed",
        "infer, auto": "infer {out}/linear-40.npy --dt 1 --model auto",
        "n100, N = 300, 2 epochs": f"run n100 --set {SIZE}.N=300 --epochs 2",
        "models": "run models",
    },
    "held-out": {
        "n100k, N = 5,000, undirected": f"run n100k --set {SIZE}.N=5000 --set Data.directed=false",
        "infer, 200 nodes": "infer {out}/200/series.npy --dt 0.02 --directed",
        "infer, poisson": "infer {out}/poisson.npy --dt 1 --model poisson --directed",
        "quickstart, N = 40": f"run quickstart --set {SIZE}.N=40",
        "many-chains, 200 chains": "run many-chains --set seed=0 --chains 200",
    },
}


class Needs(NamedTuple):
    """In seconds and MB."""

    training: float
    whole: float
    heap: float
    disk: float


def recordings(out: Path) -> None:
    for nodes in (60, 200, 3000):
        oscillators(out / str(nodes), nodes)
    np.save(out / "poisson.npy", simulate("poisson", 0, directed=True)[1])
    network, states = simulate("ising", 0, directed=True)[0], np.zeros((1000, 40))
    for t, noise in enumerate(np.random.default_rng(0).normal(size=states.shape)):
        states[t] = np.tanh(network @ states[t - 1]) + noise
    np.save(out / "linear-40.npy", states)


def forecast(arguments: list[str]) -> Needs:
    command = [str(EDGEWISE), "check", *arguments[1:], *ONE_CORE]
    said = subprocess.check_output(command, text=True)

    def figure(label: str) -> float:
        [(number, unit)] = re.findall(rf"(?m)^  {label} +(?:about )?([\d.]+) (\w+)", said)
        return float(number) * UNITS[unit]

    return Needs(*map(figure, ("training", "whole run", "memory per task", "disk")))


def timed(arguments: list[str], run: Path) -> dict[str, float]:
    whole = edgewise(*arguments, *ONE_CORE, "--out", run)
    disk = sum(file.stat().st_size for file in run.rglob("*") if file.is_file()) / 2**20
    return {"training": training_seconds(run), "whole": whole, "disk": disk}


def weighed(arguments: list[str], run: Path) -> dict[str, float]:
    log = run.with_name("collections.log")
    os.environ["_JAVA_OPTIONS"] = f"{TIGHT} -Xlog:gc:file={log}"
    edgewise(*arguments, *ONE_CORE, "--out", run)
    del os.environ["_JAVA_OPTIONS"]
    return {"heap": max(map(int, re.findall(r"Pause Full.*M->(\d+)M", log.read_text())))}


def measured(out: Path, name: str, arguments: list[str]) -> Needs:
    """A run is slow, so what it took is kept for the next call with the same folder."""
    found: dict[str, float] = {}
    for measure in (timed, weighed):
        kept = out / f"{name}, {measure.__name__}.json"
        if not kept.exists():
            shutil.rmtree(out / "run", ignore_errors=True)
            kept.write_text(json.dumps(measure(arguments, out / "run")))
        found |= json.loads(kept.read_text())
    return Needs(**found)


def main() -> None:
    options = parts_parser(__doc__, CASES).parse_args()
    recordings(options.out)
    trivial = f"run quickstart --method ols --set {SIZE}.N=8".split()
    sparks_heap = measured(options.out, "trivial", trivial).heap
    for part in options.parts:
        table = []
        for name, command in CASES[part].items():
            arguments = [word.format(out=options.out) for word in command.split()]
            said, took = forecast(arguments), measured(options.out, name, arguments)
            said = said._replace(heap=said.heap + sparks_heap)
            cells = zip(said, took, ("s", "s", "MB", "MB"), strict=True)
            table.append([name, *(f"{a / b:.2f} of {b:.0f} {unit}" for a, b, unit in cells)])
        print_table([part, "Training", "Whole run", "Heap", "Disk"], table)


if __name__ == "__main__":
    main()
