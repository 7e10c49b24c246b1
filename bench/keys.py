#!/usr/bin/env python3
"""Time `infer --by` on many small recordings, beside PCMCI."""

import os
import re
import shutil
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from runs import EDGEWISE, edgewise, parts_parser, print_table
from threadpoolctl import threadpool_limits
from troubled_data import BURN, Array, autoregression, network
from unknown import Case, pcmci, write
from unknown import autoregression as large_case

NODES, ROWS, EDGES, FILES = 8, 300, 10, 4


def recording(key: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(key)
    truth = network(rng, NODES, EDGES)
    return autoregression(truth, rng.normal(size=(BURN + ROWS, NODES))), truth


def frame(key: int) -> pd.DataFrame:
    return pd.DataFrame(recording(key)[0]).add_prefix("n").assign(time=range(ROWS))


def table(out: Path, keys: int) -> Path:
    folder = out / f"table-{keys}"
    if not folder.exists():
        folder.mkdir()
        for part in range(FILES):
            rows = pd.concat(frame(key).assign(shop=key) for key in range(part, keys, FILES))
            rows.to_csv(folder / f"{part}.csv", index=False, float_format="%.6g")
    return folder


def keyed(out: Path, keys: int, *flags: object) -> list[float]:
    """Its seconds, the most heap that outlived a full collection, and shares false and found."""
    run, log = out / f"run-{keys}", out / "collections.log"
    command = ["infer", table(out, keys), "--by", "shop", "--model", "auto", "--out", run]
    os.environ["_JAVA_OPTIONS"] = f"-Xlog:gc:file={log}"
    shutil.rmtree(run, ignore_errors=True)
    seconds = edgewise(*command, "--conf=spark.driver.memory=2g", *flags)
    del os.environ["_JAVA_OPTIONS"]
    heaps = re.findall(r"Pause Full.*->(\d+)M", log.read_text())
    found = pd.read_csv(run / "edges.csv").query("found")
    truths = {key: recording(key)[1] for key in range(keys)}
    ends = zip(found.shop, found.target.str[1:], found.source.str[1:], strict=True)
    false = np.mean([truths[key][int(i), int(j)] == 0 for key, i, j in ends])
    share = float(1 - false) * len(found) / keys / EDGES
    return [seconds, max(map(int, heaps), default=np.nan), float(false), share]


def peer(key: int) -> None:
    with threadpool_limits(1):
        pcmci(Case("", [recording(key)[0]], np.zeros(0)))


def throughput(out: Path, keys: int) -> None:
    rows: list[list[object]] = []
    for count in (keys // 10, keys):
        seconds, heap, false, found = keyed(out, count)
        scores = [f"{heap:.0f} MB", f"{found:.1%}", f"{false:.1%}"]
        rows.append(["`--by`", count, f"{seconds:.0f} s", f"{count / seconds:.1f}", *scores])
    # PCMCI takes too long for all keys.
    few = 100
    start = time.perf_counter()
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(peer, range(few)))
    seconds = time.perf_counter() - start
    rows.append(["PCMCI", few, f"{seconds:.0f} s", f"{few / seconds:.1f}", *[""] * 3])
    print_table(["", "Keys", "Time", "Keys a second", "Heap", "Found", "False"], rows)


def executors(out: Path, keys: int) -> None:
    """Two executors in JVMs of their own, of which one is killed once a task has committed."""
    alone, run = out / f"run-{keys}", out / "run-executors"
    if not alone.exists():
        keyed(out, keys)
    shutil.rmtree(run, ignore_errors=True)
    command = [EDGEWISE, "infer", table(out, keys), "--by", "shop", "--model", "auto", "--out", run]
    driver = subprocess.Popen(
        [*map(str, command), "--master=local-cluster[2,1,2048]"], stdout=subprocess.DEVNULL
    )
    while not any(run.glob("_commits/*")) and driver.poll() is None:
        time.sleep(0.2)
    subprocess.run(["pkill", "-9", "-n", "-P", str(driver.pid), "-f", "Executor"], check=True)
    same = (
        driver.wait() == 0 and (run / "edges.csv").read_text() == (alone / "edges.csv").read_text()
    )
    print(f"With an executor killed, edges.csv of {keys} keys is {'the same' if same else 'WRONG'}")


def one(out: Path) -> None:
    series = write(large_case(0, curved=False, nodes=100, samples=1000), out)
    command = ["infer", series, "--model", "auto", "--overwrite", "--out"]
    rounds = [
        [
            edgewise(*command, out / "one"),
            edgewise(*command, out / "one", "--set", "Posterior.confidence=false"),
        ]
        for _ in range(2)
    ]
    ours, plain = np.min(rounds, axis=0)
    print(f"100 nodes: {ours:.1f} s")
    print(f"The confidence adds {ours / plain - 1:.0%}")


def main() -> None:
    parser = parts_parser(__doc__, ["throughput", "confidence", "executors", "one"])
    parser.add_argument("--keys", type=int, default=10_000)
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    few = given.keys // 10
    if "throughput" in given.parts:
        throughput(given.out, given.keys)
    if "confidence" in given.parts:
        plain = keyed(given.out, few, "--set", "Posterior.confidence=false")[0]
        print(f"With --by, the confidence adds {keyed(given.out, few)[0] / plain - 1:.0%}")
    if "executors" in given.parts:
        executors(given.out, few)
    if "one" in given.parts:
        one(given.out)


if __name__ == "__main__":
    main()
