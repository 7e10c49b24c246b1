"""submit/kubernetes.conf, through a real API server. EDGEWISE_TOOLS has kube-apiserver and etcd."""

import json
import os
import sys
import time
from pathlib import Path

import pandas as pd
import pyspark
import pytest
from kubelet import Cluster, Kubelet, free_port

TOOLS = os.environ.get("EDGEWISE_TOOLS")
RBAC = "/apis/rbac.authorization.k8s.io/v1/namespaces/default"


def create_account(cluster):
    """With the rights that docs/clusters.md asks for, and no more."""
    named = {"metadata": {"name": "spark"}}
    rule = {
        "apiGroups": [""],
        "resources": ["pods", "services", "configmaps", "persistentvolumeclaims"],
        "verbs": ["*"],
    }
    cluster.call("serviceaccounts", named)
    cluster.call(f"{RBAC}/roles", named | {"rules": [rule]})
    subject = {"kind": "ServiceAccount", "name": "spark", "namespace": "default"}
    binding = {"roleRef": {"kind": "Role", "name": "spark"}, "subjects": [subject]}
    cluster.call(f"{RBAC}/rolebindings", named | binding)
    keys = {"access-key-id": "dummy-id", "secret-access-key": "dummy-secret"}
    cluster.call("secrets", {"metadata": {"name": "aws"}, "stringData": keys})


@pytest.mark.skipif(not TOOLS, reason="EDGEWISE_TOOLS is not set")
def test_the_settings_for_kubernetes_run_the_quickstart_in_pods(root, tmp_path):
    [spark] = pyspark.__path__
    with Cluster(Path(TOOLS, "bin"), tmp_path) as cluster:
        cluster.serve()
        create_account(cluster)
        kubelet = Kubelet(cluster, spark, root / "jobs/target/edgewise.jar")
        (tmp_path / "token").write_text(cluster.token)
        # Pods share this machine's ports, and its two cores. The GPU is one in name alone.
        (tmp_path / "gpus").write_text("""#!/bin/sh\necho '{"name": "gpu", "addresses": ["0"]}'""")
        (tmp_path / "gpus").chmod(0o755)
        settings = {
            "kubernetes.authenticate.submission.oauthTokenFile": tmp_path / "token",
            "kubernetes.authenticate.submission.caCertFile": cluster.authority,
            "kubernetes.driver.master": cluster.url,
            "driver.port": free_port(),
            "driver.blockManager.port": free_port(),
            "blockManager.port": 0,
            "ui.enabled": "false",
            "executor.instances": 1,
            "executor.cores": 1,
            "executor.resource.gpu.discoveryScript": tmp_path / "gpus",
        }
        files = [root / "submit" / name for name in ("kubernetes.conf", "gpu.conf")]
        (tmp_path / "both.conf").write_text("\n".join(file.read_text() for file in files))
        command = [f"{spark}/bin/spark-submit", "--master", f"k8s://{cluster.url}"]
        command += ["--properties-file", "both.conf", "--class", "dev.edgewise.jobs.cli.Main"]
        command += [f"--conf=spark.{key}={value}" for key, value in settings.items()]
        command += ["local:///opt/edgewise.jar", "run", "conf/quickstart.yml", "--device", "auto"]
        environment = kubelet.image(tmp_path) | {"PYSPARK_PYTHON": sys.executable}
        submit = cluster.start("submit", [*command, "--out", tmp_path / "run"], environment)
        deadline = time.monotonic() + 900
        while submit.poll() is None and time.monotonic() < deadline:
            kubelet.step()
            time.sleep(0.5)
        logs = [log.read_text()[-3000:] for log in sorted(tmp_path.glob("[!ek]*.log"))]
        assert submit.poll() == 0, logs
        [driver] = [name for name in kubelet.pods if name.endswith("driver")]
        assert kubelet.ended[driver] == 0, logs

    summary = json.loads((tmp_path / "run/summary.json").read_text())
    assert [row["relative_l1_error"] < 0.02 for row in summary["results"]] == [True, True]
    [warning] = [text for text in summary["warnings"] if "GPU" in text]
    assert "/opt/libtorch/lib, has no libtorch.so" in warning
    chains = pd.read_parquet(tmp_path / "run/chains")
    assert chains.vectorised.all()
    assert chains.telemetry_off.all()
    [executor] = [name for name in kubelet.pods if name != driver]
    assert list((tmp_path / executor / "var/djl").rglob("libtorch*"))
    assert "dummy-secret" not in (tmp_path / "run/spark.log").read_text()
