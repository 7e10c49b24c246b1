"""The jar, the archive and a fresh clone, each used from outside the checkout.

EDGEWISE_SPARKS lists the stock Sparks to try, as SPARK_HOME=JAVA_HOME, separated by colons.
"""

import json
import os
import shutil
import subprocess
import zipfile

import pandas as pd
import pytest

SPARKS = [pair for pair in os.environ.get("EDGEWISE_SPARKS", "").split(":") if pair]


def run_quickstart(command, folder, **environment):
    inherited = {key: value for key, value in os.environ.items() if key != "SPARK_HOME"}
    subprocess.run(
        [*command, "run", "conf/quickstart.yml", "--out", "my run"],
        cwd=folder,
        env={**inherited, "SPARK_LOCAL_IP": "127.0.0.1", **environment},
        check=True,
        timeout=1200,
    )
    results = json.loads((folder / "my run/summary.json").read_text())["results"]
    assert [result["method"] for result in results] == ["neural", "calibrated"]
    assert all(result["relative_l1_error"] < 0.02 for result in results)


@pytest.mark.parametrize("pair", SPARKS)
def test_a_stock_spark_submit_runs_the_jar_on_executors_without_a_home(root, tmp_path, pair):
    spark, java = pair.split("=")
    jar = shutil.copy(root / "jobs/target/edgewise.jar", tmp_path)
    options = f"-Duser.home=/dev/null/home -Djava.io.tmpdir={tmp_path}"
    command = [f"{spark}/bin/spark-submit", "--master", "local-cluster[1,2,4096]"]
    command += ["--properties-file", root / "submit/standalone.conf"]
    command += ["--conf", "spark.executor.cores=2"]
    command += ["--conf", f"spark.executor.extraJavaOptions={options}", jar]
    run_quickstart(command, tmp_path, SPARK_HOME=spark, JAVA_HOME=java)
    chains = pd.read_parquet(tmp_path / "my run/chains")
    assert chains.telemetry_off.all()
    assert chains.vectorised.all()
    assert "SparkContext" in (tmp_path / "my run/spark.log").read_text()
    [unpacked] = tmp_path.glob("edgewise-djl-*")
    shutil.rmtree(unpacked)


def test_the_archive_runs_the_quickstart(root, tmp_path):
    [archive] = (root / "jobs/target").glob("edgewise-*.tar")
    shutil.unpack_archive(archive, tmp_path / "with spaces")
    [folder] = (tmp_path / "with spaces").iterdir()
    run_quickstart(["submit/edgewise"], folder)


def test_a_fresh_clone_builds_itself_and_can_be_built_for_cuda(root, tmp_path):
    clone = tmp_path / "a path with spaces"
    subprocess.run(["git", "clone", "--quiet", root, clone], check=True)
    run_quickstart(["submit/edgewise"], clone)
    subprocess.run(["mvn", "-B", "-q", "-Pcuda", "package"], cwd=clone, check=True)
    names = zipfile.ZipFile(clone / "jobs/target/edgewise.jar").namelist()
    assert "jnilib/linux-x86_64/cu128/libdjl_torch.so" in names
    assert not any("libtorch_cpu" in name for name in names)
