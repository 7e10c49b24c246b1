"""Fresh runs of the built product, shared by the acceptance tests."""

import functools
import json
import os
import subprocess
from pathlib import Path

import hdf5plugin  # noqa: F401 - netCDF4 would otherwise take its filters over.
import pytest

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = {
    "quickstart": ["conf/quickstart.yml"],
    "sweep": [
        "conf/noise.yml",
        *("--method", "neural,ols"),
        *("--set", "seed=!sweep {range: [2]}"),
        *("--set", "Data.synthetic_data.sigma=!sweep [1e-5, 1e-3, 1e-1]"),
    ],
    "grid": ["conf/power-grid.yml", "--method", "outages"],
    "sensors": ["conf/sensors.yml", "--seed", "0"],
    "city": ["conf/london.yml", "--epochs", "1"],
    "large": ["conf/n1000.yml", "--epochs", "1", "--set", "write_predictions_every=30"],
}


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def edgewise():
    return lambda *arguments: subprocess.run(
        [ROOT / "submit/edgewise", *arguments], cwd=ROOT, check=True, timeout=900
    )


@pytest.fixture(scope="session")
def runs(edgewise, tmp_path_factory):
    @functools.cache
    def run(name):
        out = tmp_path_factory.mktemp(name)
        edgewise("run", *COMMANDS[name], "--out", out)
        return out

    return run


@pytest.fixture(scope="session")
def read():
    """How each of some recordings, a file with its settings, is read. One JVM reads them all."""
    target = ROOT / "jobs/target"
    path = [target / "test-classes", target / "edgewise.jar", target / "spark/jars/*"]
    java = ["java", "-Xmx400m", "-DOPT_OUT_TRACKING=true", "-Dai.djl.offline=true"]

    def each(recordings):
        done = subprocess.run(
            [
                *java,
                "-cp",
                os.pathsep.join(map(str, path)),
                "dev.edgewise.jobs.read.layout.ReadingDump",
            ],
            input="".join(
                json.dumps([str(file), "model=auto", "Data.breaks=none", *settings]) + "\n"
                for file, *settings in recordings
            ),
            stdout=subprocess.PIPE,
            encoding="utf-8",
            check=True,
            timeout=180,
        )
        return [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]

    return each
