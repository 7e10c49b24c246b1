"""The launcher on a stock Spark, at sites that are set up in other ways."""

import json
import os
import runpy
import shutil
import signal
import subprocess
from pathlib import Path

import pyspark
import pytest

from edgewise import _folder

TOOLS = os.environ.get("EDGEWISE_TOOLS")
RUN = ["run", "quickstart", "--method", "ols", "--out", "run"]


@pytest.fixture
def site(tmp_path):
    """Spark as Apache's tarball has it, with templates in conf/."""
    home = tmp_path / "spark"
    (home / "conf").mkdir(parents=True)
    (home / "conf/spark-defaults.conf.template").write_text("# spark.master spark://master:7077\n")
    (home / "jars").symlink_to(Path(pyspark.__path__[0], "jars"))
    shutil.copytree(Path(pyspark.__path__[0], "bin"), home / "bin")
    return {**os.environ, "SPARK_HOME": str(home), "EDGEWISE_CACHE": str(tmp_path / "cache")}


def succeeds_and_refuses(command, folder, environment):
    options = {"cwd": folder, "env": environment, "text": True, "capture_output": True}
    done = subprocess.run([*command, *RUN], timeout=600, **options)
    assert done.returncode == 0, done.stderr
    assert json.loads((folder / "run/summary.json").read_text())["results"]
    refused = subprocess.run([*command, *RUN, "--chains", "none"], timeout=600, **options)
    assert refused.returncode == 2
    [line] = [line for line in refused.stderr.splitlines() if "Picked up" not in line]
    assert line.startswith("edgewise: ")


@pytest.mark.parametrize(
    ("variables", "defaults"),
    [
        ({}, ""),
        ({"JAVA_TOOL_OPTIONS": "-Xshare:off -XX:MaxRAM=2g"}, ""),
        ({}, "spark.driver.extraJavaOptions -XX:+UseG1GC"),
    ],
    ids=["templates", "no sharing, and a memory limit", "another collector"],
)
def test_a_site_runs_and_refuses(root, tmp_path, site, variables, defaults):
    if defaults:
        (tmp_path / "spark/conf/spark-defaults.conf").write_text(defaults)
    succeeds_and_refuses(["dash", root / "submit/edgewise"], tmp_path, site | variables)


def test_busybox_and_java_are_enough(root, tmp_path, site):
    """No Bash and no getconf."""
    programs = tmp_path / "bin"
    programs.mkdir()
    for name in ("sh", "dirname", "find", "mkfifo", "rm"):
        (programs / name).symlink_to(shutil.which("busybox"))
    (programs / "java").symlink_to(shutil.which("java"))
    command = [programs / "sh", root / "submit/edgewise"]
    succeeds_and_refuses(command, tmp_path, site | {"PATH": str(programs)})


def test_ctrl_c_says_how_to_go_on(root, tmp_path, site):
    command = [root / "submit/edgewise", "run", "quickstart", "--epochs", "1000000", "--out", "run"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        env=site,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as job:
        next(line for line in job.stdout if line.startswith("Training"))
        os.killpg(job.pid, signal.SIGINT)
        [line] = job.communicate(timeout=120)[1].splitlines()
    assert job.returncode == 130
    assert "was interrupted. Give the same command again" in line


@pytest.mark.parametrize("place", ["hdfs:/x", "dbfs:/x", "hdfs:///x", "s3a://bucket/x"])
def test_a_place_with_a_scheme_is_not_local(place):
    assert _folder.local_path(place) is None
    assert _folder.local_path("file:/x") == Path("/x")


@pytest.mark.parametrize("name", ["macosx-14.5-arm64", "macosx-10.9-universal2"])
def test_pip_on_a_mac_takes_the_wheel(root, name):
    from packaging.tags import mac_platforms

    source = root / "jobs/src/main/python/hatch_build.py"
    tag = runpy.run_path(source)["platform_tag"](name, "arm64")
    assert tag in set(mac_platforms((14, 5), "arm64"))


@pytest.mark.skipif(not TOOLS, reason="EDGEWISE_TOOLS is not set")
def test_the_draws_reach_arviz_1(root):
    script = """
import arviz, edgewise, numpy
assert arviz.__version__.startswith("1.")
run = edgewise.open("jobs/src/test/runs/format-1").select(point=0, method="calibrated")
edge = run.edges.iloc[0]
draws = run.to_arviz([(edge.source, edge.target)])
numpy.testing.assert_allclose(draws.posterior.weight.mean(), edge["mean"], rtol=1e-5)
assert len(arviz.summary(draws)) == 1
"""
    environment = {**os.environ, "PYTHONPATH": "jobs/src/main/python"}
    subprocess.run([f"{TOOLS}/bin/python", "-c", script], cwd=root, env=environment, check=True)
