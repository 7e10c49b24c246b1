#!/usr/bin/env python3
"""Run the JMH benchmarks and the PyTorch baseline back to back on one thread; print the ratios."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
JVM = (
    "--add-modules=jdk.incubator.vector -XX:+UseParallelGC -XX:+UseTransparentHugePages -Xmx3g "
    "-DOPT_OUT_TRACKING=true -Dai.djl.offline=true"
)


class Timing(NamedTuple):
    milliseconds: float
    bytes_allocated: float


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
    """The median of five one-second iterations, after six of warm-up."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.json")
        command = ["java", "-cp", path, "org.openjdk.jmh.Main", benchmark, "-jvmArgs", JVM]
        command += ["-f", "1", "-wi", "6", "-w", "1", "-i", "5", "-r", "1", "-prof", "gc"]
        command += ["-foe", "true", "-rf", "json", "-rff", str(result)]
        for name, value in parameters.items():
            command += ["-p", f"{name}={value}"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        [run] = json.loads(result.read_text())
    allocated = run["secondaryMetrics"]["gc.alloc.rate.norm"]["scorePercentiles"]["50.0"]
    return Timing(run["primaryMetric"]["scorePercentiles"]["50.0"], allocated)


def baseline(python: str, script: Path, nodes: int, style: str) -> float:
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return float(subprocess.check_output([python, script, str(nodes), style], env=environment))


def torch_version(python: str) -> str:
    code = "import torch; print(torch.__version__)"
    return subprocess.check_output([python, "-c", code], text=True).strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path, help="torch_baseline.py")
    parser.add_argument("--paper-python", default=sys.executable, help="a Python with PyTorch 1.13")
    parser.add_argument(
        "--tuned-python", default=sys.executable, help="one with the newest PyTorch"
    )
    parser.add_argument("--nodes", type=int, nargs="+", default=[16, 100, 1000])
    args = parser.parse_args()
    path = classpath()
    print(f"paper: PyTorch {torch_version(args.paper_python)}", end="; ")
    print(f"tuned: PyTorch {torch_version(args.tuned_python)}; times in ms per step")
    for nodes in args.nodes:
        paper = baseline(args.paper_python, args.baseline, nodes, "paper")
        fused = jmh(path, "StepBenchmark", engine="fused", nodes=nodes)
        tuned = baseline(args.tuned_python, args.baseline, nodes, "tuned")
        autograd = jmh(path, "StepBenchmark", engine="autograd", nodes=nodes).milliseconds
        step = fused.milliseconds
        print(f"N = {nodes}: paper {paper:.4g}, tuned {tuned:.4g}", end=", ")
        print(f"fused {step:.4g}, autograd {autograd:.4g}")
        print(f"  fused over paper {paper / step:.1f}x, over tuned {tuned / step:.1f}x", end="; ")
        print(f"autograd over paper {paper / autograd:.2f}x")
        print(f"  fused allocates {fused.bytes_allocated:.1f} bytes per step")
        variants = {"a rollout of five": {"rollout": 5}, "after 8400 steps": {"trained": 8400}}
        if nodes == 1000:
            memory = jmh(path, "MemoryBenchmark").milliseconds
            print(f"  fused takes {step / memory:.2f} times a plain pass ({memory:.3g})")
            variants["on two threads"] = {"threads": 2}
        for title, parameters in variants.items():
            other = jmh(path, "StepBenchmark", engine="fused", nodes=nodes, **parameters)
            print(f"  fused, {title}: {other.milliseconds / step:.2f} times as long", flush=True)


if __name__ == "__main__":
    main()
