#!/usr/bin/env python3
"""10,000 draws through the stock spark-submit of pyspark, on two executors, killed and resumed."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pyspark
from ensemble import data
from runs import ROOT, print_table


def submit(run: Path) -> subprocess.Popen[bytes]:
    home = pyspark.__path__[0]
    command = [f"{home}/bin/spark-submit", "--master", "local-cluster[2,1,2048]"]
    command += ["--properties-file", f"{ROOT}/submit/standalone.conf"]
    for setting in "executor.cores=1", "executor.memory=2g", "driver.host=127.0.0.1":
        command += ["--conf", f"spark.{setting}"]
    command += [f"{ROOT}/jobs/target/edgewise.jar", "run", "quickstart", "--out", str(run)]
    command += ["--method", "ensemble", "--chains", "10000", "--set", data(16, "10", 5, 0.02)]
    environment = {**os.environ, "SPARK_HOME": home, "SPARK_LOCAL_IP": "127.0.0.1"}
    return subprocess.Popen(command, env=environment, start_new_session=True)


def seconds(run: Path) -> str:
    start = time.perf_counter()
    if submit(run).wait():
        sys.exit(f"{run} failed")
    return f"{time.perf_counter() - start:.0f} s"


def main(out: Path) -> None:
    whole, broken = out / "whole", out / "broken"
    unbroken = seconds(whole)
    driver = submit(broken)
    while not list(broken.glob("_commits/[!._]*")) and driver.poll() is None:
        time.sleep(0.05)
    os.killpg(driver.pid, signal.SIGKILL)
    driver.wait()
    kept, tasks = (len(list(run.glob("_commits/[!._]*"))) for run in (broken, whole))
    resumed = seconds(broken)
    same = (whole / "edges.csv").read_bytes() == (broken / "edges.csv").read_bytes()
    header = ["Unbroken", "Tasks done when killed", "Resumed", "The same edges.csv"]
    print_table(header, [[unbroken, f"{kept} of {tasks}", resumed, same]])


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
