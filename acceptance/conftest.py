"""Fresh runs of the built product, shared by the acceptance tests."""

import functools
import subprocess
from pathlib import Path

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
