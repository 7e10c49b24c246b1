"""The jar, the archive and a fresh clone, each used from outside the checkout.

EDGEWISE_SPARKS lists the stock Sparks to try, as SPARK_HOME=JAVA_HOME, separated by colons.
"""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

SPARKS = [pair for pair in os.environ.get("EDGEWISE_SPARKS", "").split(":") if pair]


def run_config(command, folder, flags, environment):
    inherited = {key: value for key, value in os.environ.items() if key != "SPARK_HOME"}
    subprocess.run(
        [*command, "run", "conf/quickstart.yml", "--set", "Data.synthetic_data.N=16", *flags],
        cwd=folder,
        env={**inherited, "SPARK_LOCAL_IP": "127.0.0.1", **environment},
        check=True,
        timeout=1200,
    )


def run_quickstart(command, folder, **environment):
    run_config(command, folder, ["--out", "my run"], environment)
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
    assert not list(tmp_path.glob("edgewise-djl-*"))

    # Only this engine needs PyTorch, which has to be unpacked somewhere.
    flags = ["--method", "neural", "--set", "Training.engine=autograd", "--epochs", "1"]
    flags += ["--chains", "1", "--out", "autograd"]
    run_config(command, tmp_path, flags, {"SPARK_HOME": spark, "JAVA_HOME": java})
    assert pd.read_parquet(tmp_path / "autograd/chains").telemetry_off.all()
    [unpacked] = tmp_path.glob("edgewise-djl-*")
    shutil.rmtree(unpacked)


def test_the_archive_runs_the_quickstart(root, tmp_path):
    [archive] = (root / "jobs/target").glob("edgewise-*.tar")
    shutil.unpack_archive(archive, tmp_path / "with spaces")
    [folder] = (tmp_path / "with spaces").iterdir()
    assert "jhdf" in (folder / "THIRD-PARTY.txt").read_text()
    run_quickstart(["submit/edgewise"], folder)


def test_the_jar_serves_gpus_and_names_the_licences_of_what_it_holds(root):
    with zipfile.ZipFile(root / "jobs/target/edgewise.jar") as jar:
        names = jar.namelist()
        notices = jar.read("META-INF/THIRD-PARTY.txt").decode()
    assert "jnilib/linux-x86_64/cu128/libdjl_torch.so" in names
    assert not {"LICENSE", "META-INF/LICENSE", "META-INF/LICENSE.txt"} & set(names)
    assert all(library in notices for library in ("pytorch-engine", "jhdf", "echarts", "ejml"))
    assert any(name.startswith("META-INF/third-party/jhdf") for name in names)


@pytest.mark.parametrize(
    ("profile", "platform"), [("linux-arm", "linux-aarch64"), ("mac-arm", "osx-aarch64")]
)
def test_each_platforms_libraries_resolve(root, tmp_path, profile, platform):
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
    listing = f"-Dmdep.outputFile={tmp_path / 'jars'}"
    subprocess.run(["mvn", "-q", "-pl", "lib", f"-P{profile}", goal, listing], cwd=root, check=True)
    assert f"{platform}.jar" in (tmp_path / "jars").read_text()


def test_the_client_installs_from_git_and_has_the_command(root, tmp_path):
    """pip clones it, to a path with spaces, and the launcher builds the jar there."""
    url = f"git+{root.as_uri()}#subdirectory=jobs/src/main/python"
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", tmp_path / "site"]
    (tmp_path / "with spaces").mkdir()
    subprocess.run([*pip, url], env={**os.environ, "TMPDIR": tmp_path / "with spaces"}, check=True)
    assert (tmp_path / "site/edgewise/dist/edgewise.jar").exists()
    run_quickstart([tmp_path / "site/bin/edgewise"], tmp_path, PYTHONPATH=str(tmp_path / "site"))
