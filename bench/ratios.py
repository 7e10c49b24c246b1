#!/usr/bin/env python3
"""Run the JMH benchmarks and the PyTorch baseline back to back on one thread; print the ratios."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SECONDS = "2"
JVM = (
    "--add-modules=jdk.incubator.vector -XX:+UseParallelGC -XX:+UseTransparentHugePages -Xmx3g "
    "-DOPT_OUT_TRACKING=true -Dai.djl.offline=true"
)


class Timing(NamedTuple):
    milliseconds: float
    bytes_allocated: float = 0


def classpath() -> str:
    listing = ROOT / "lib/target/benchmark.classpath"
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
    command = [
        "mvn",
        "-B",
        "-q",
        "-pl",
        "lib",
        "test-compile",
        goal,
        f"-Dmdep.outputFile={listing}",
    ]
    subprocess.run(command, cwd=ROOT, check=True, stdout=sys.stderr)
    parts = [ROOT / "lib/target/classes", ROOT / "lib/target/test-classes", listing.read_text()]
    return os.pathsep.join(map(str, parts))


def jmh(path: str, benchmark: str, **parameters: object) -> Timing:
    """The mean over SECONDS, after eight seconds of warm-up."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.json")
        command = ["java", "-cp", path, "org.openjdk.jmh.Main", benchmark, "-jvmArgs", JVM]
        command += ["-f", "1", "-wi", "8", "-w", "1", "-i", "1", "-r", SECONDS, "-prof", "gc"]
        command += ["-foe", "true", "-rf", "json", "-rff", str(result)]
        for name, value in parameters.items():
            command += ["-p", f"{name}={value}"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        [run] = json.loads(result.read_text())
    allocated = run["secondaryMetrics"]["gc.alloc.rate.norm"]["score"]
    return Timing(run["primaryMetric"]["score"], allocated)


def baseline(python: str, nodes: int, style: str) -> Timing:
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [
        python,
        str(ROOT / "bench/torch_baseline.py"),
        str(nodes),
        style,
        "--seconds",
        SECONDS,
    ]
    return Timing(float(subprocess.check_output(command, env=environment)))


def torch_version(python: str) -> str:
    code = "import torch; print(torch.__version__)"
    return subprocess.check_output([python, "-c", code], text=True).strip()


def measure(args: argparse.Namespace, path: str, nodes: int) -> dict[str, Timing]:
    """Each contender's best round. They take turns, so that a busy spell slows them all."""
    step = partial(jmh, path, "StepBenchmark", nodes=nodes)
    contenders: dict[str, Callable[[], Timing]] = {
        "tuned": partial(baseline, args.tuned_python, nodes, "tuned"),
        "paper": partial(baseline, args.paper_python, nodes, "paper"),
        "autograd": partial(step, engine="autograd"),
        "fused": partial(step, engine="fused"),
        "fused, rollout of five": partial(step, engine="fused", rollout=5),
    }
    if nodes == 1000:
        contenders["plain pass"] = partial(jmh, path, "MemoryBenchmark")
        contenders["fused on two threads"] = partial(step, engine="fused", threads=2)
    else:
        contenders["fused after 20000 steps"] = partial(step, engine="fused", trained=20000)
    contenders = {name: contenders[name] for name in args.only or contenders}
    rounds = [{name: run() for name, run in contenders.items()} for _ in range(args.rounds)]
    best = {name: min(timings[name] for timings in rounds) for name in contenders}
    if nodes == 1000 and not args.only:
        # One round only: getting there takes minutes.
        best["fused after 8400 steps"] = step(engine="fused", trained=8400)
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paper-python", default=sys.executable, help="a Python with PyTorch 1.13")
    parser.add_argument(
        "--tuned-python", default=sys.executable, help="one with the newest PyTorch"
    )
    parser.add_argument("--nodes", type=int, nargs="+", default=[16, 100, 1000])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", nargs="+", help="some of the contenders, with fused")
    args = parser.parse_args()
    path = classpath()
    print(f"paper: PyTorch {torch_version(args.paper_python)}", end="; ")
    print(f"tuned: PyTorch {torch_version(args.tuned_python)}; times in ms per step")
    for nodes in args.nodes:
        best = measure(args, path, nodes)
        fused = best["fused"]
        print(f"N = {nodes}")
        for name, (milliseconds, _) in best.items():
            print(f"  {name:24}{milliseconds:9.4g}{milliseconds / fused.milliseconds:9.2f} x fused")
        for style in sorted({"paper", "tuned"} & best.keys() if "autograd" in best else []):
            ratio = best[style].milliseconds / best["autograd"].milliseconds
            print(f"  {style} takes {ratio:.2f} x autograd")
        print(f"  fused allocates {fused.bytes_allocated:.1f} bytes a step, with JMH's", flush=True)


if __name__ == "__main__":
    main()
