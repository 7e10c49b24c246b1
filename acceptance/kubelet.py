"""A real Kubernetes API server on loopback, and a stand-in for the kubelet of its one node.

The stand-in runs each pod's command as a local process, as the entry point of Spark's image would.
Paths of the container are rewritten to folders here, and services resolve to 127.0.0.1.
"""

import base64
import contextlib
import json
import os
import re
import secrets
import signal
import socket
import ssl
import subprocess
import time
import urllib.request


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cluster(contextlib.ExitStack):
    def __init__(self, programs, folder):
        super().__init__()
        self.programs, self.folder, self.token = programs, folder, secrets.token_hex()
        self.authority = folder / "certificates/apiserver.crt"

    def start(self, name, command, environment=None):
        with (self.folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(
                command,
                cwd=self.folder,
                env=environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.callback(stop, process)
        return process

    def serve(self):
        store, peers = (f"http://127.0.0.1:{free_port()}" for _ in range(2))
        etcd = {
            "data-dir": "etcd",
            "listen-client-urls": store,
            "advertise-client-urls": store,
            "listen-peer-urls": peers,
            "initial-advertise-peer-urls": peers,
            "initial-cluster": f"default={peers}",
        }
        port = free_port()
        self.url = f"https://127.0.0.1:{port}"
        subprocess.run(["openssl", "genrsa", "-out", self.folder / "accounts.key"], check=True)
        (self.folder / "tokens.csv").write_text(f"{self.token},admin,admin,system:masters\n")
        server = {
            "etcd-servers": store,
            "bind-address": "127.0.0.1",
            "advertise-address": "127.0.0.1",
            "endpoint-reconciler-type": "none",
            "secure-port": port,
            "cert-dir": "certificates",
            "token-auth-file": "tokens.csv",
            "authorization-mode": "RBAC",
            # Streamed lists need a newer etcd than conda-forge has.
            "feature-gates": "WatchList=false",
            "service-account-issuer": self.url,
            "service-account-key-file": "accounts.key",
            "service-account-signing-key-file": "accounts.key",
            "service-cluster-ip-range": "127.1.0.0/24",
        }
        for name, flags in {"etcd": etcd, "kube-apiserver": server}.items():
            self.start(name, [self.programs / name, *(f"--{k}={v}" for k, v in flags.items())])
        for _ in range(240):
            with contextlib.suppress(OSError):
                self.call("/apis/rbac.authorization.k8s.io/v1/clusterroles/edit")
                return self.call("")
            time.sleep(0.5)
        raise TimeoutError((self.folder / "kube-apiserver.log").read_text()[-3000:])

    def call(self, path, body=None, method=None):
        """A path without a leading slash is in the default namespace."""
        whole = path if path.startswith("/") else f"/api/v1/namespaces/default/{path}".rstrip("/")
        kind = "merge-patch+json" if method == "PATCH" else "json"
        request = urllib.request.Request(
            self.url + whole,
            body and json.dumps(body).encode(),
            {"Authorization": f"Bearer {self.token}", "Content-Type": f"application/{kind}"},
            method=method,
        )
        context = ssl.create_default_context(cafile=self.authority)
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context)
        )
        with opener.open(request, timeout=30) as answer:
            return json.load(answer)


def stop(process):
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class Kubelet:
    def __init__(self, cluster, spark, jar):
        self.cluster, self.spark, self.jar = cluster, spark, jar
        self.processes, self.pods, self.ended = {}, {}, {}

    def step(self):
        """Starts new pods, reports those that have ended, and stops those that were deleted."""
        pods = {pod["metadata"]["name"]: pod for pod in self.cluster.call("pods")["items"]}
        for name in self.processes.keys() - pods.keys():
            stop(self.processes[name])
        for name, pod in pods.items():
            # A pod waits for its config map and service, and may be deleted at any time.
            with contextlib.suppress(urllib.error.HTTPError):
                if name not in self.processes:
                    self.processes[name], self.pods[name] = self.run(name, pod), pod
                    self.report(name, "Running", {"running": {}})
                elif name not in self.ended and (code := self.processes[name].poll()) is not None:
                    self.ended[name] = code
                    state = {"terminated": {"exitCode": code}}
                    self.report(name, "Failed" if code else "Succeeded", state)

    def report(self, name, phase, state):
        [container] = self.pods[name]["spec"]["containers"]
        status = {key: container[key] for key in ("name", "image")}
        status |= {"state": state, "ready": phase == "Running", "restartCount": 0, "imageID": ""}
        body = {"status": {"phase": phase, "containerStatuses": [status]}}
        self.cluster.call(f"pods/{name}/status", body, "PATCH")

    def run(self, name, pod):
        [container] = pod["spec"]["containers"]
        home = self.cluster.folder / name
        mounts = {mount["name"]: mount["mountPath"] for mount in container["volumeMounts"]}
        places = {path: f"{home}{path}" for path in mounts.values()}
        places["/opt/edgewise.jar"] = str(self.jar)

        def here(text):
            return re.sub("|".join(map(re.escape, places)), lambda path: places[path[0]], text)

        for volume in pod["spec"]["volumes"]:
            folder = home / mounts[volume["name"]].lstrip("/")
            folder.mkdir(parents=True, exist_ok=True)
            if "configMap" in volume:
                files = self.cluster.call(f"configmaps/{volume['configMap']['name']}")["data"]
                for file, text in files.items():
                    (folder / file).write_text(here(text))
            if "projected" in volume:
                account = f"serviceaccounts/{pod['spec']['serviceAccountName']}/token"
                token = self.cluster.call(account, {"spec": {}})["status"]["token"]
                (folder / "token").write_text(token)
                (folder / "ca.crt").write_bytes(self.cluster.authority.read_bytes())
        given = {entry["name"]: here(self.value(pod, entry)) for entry in container["env"]}
        environment = self.image(home) | given
        role, *arguments = map(here, container["args"])
        if role == "driver":
            account = places["/var/run/secrets/kubernetes.io/serviceaccount"]
            settings = {
                "driver.bindAddress": given["SPARK_DRIVER_BIND_ADDRESS"],
                "kubernetes.authenticate.driver.mounted.oauthTokenFile": f"{account}/token",
                "kubernetes.authenticate.driver.mounted.caCertFile": f"{account}/ca.crt",
            }
            command = [f"{self.spark}/bin/spark-submit", "--deploy-mode", "client"]
            command += [f"--conf=spark.{key}={value}" for key, value in settings.items()]
            return self.cluster.start(name, command + arguments, environment)
        return self.cluster.start(name, self.executor(given), environment)

    def image(self, home):
        services = [item["metadata"]["name"] for item in self.cluster.call("services")["items"]]
        names = ["localhost", socket.gethostname(), *(f"{one}.default.svc" for one in services)]
        hosts = self.cluster.folder / "hosts"
        hosts.write_text("".join(f"127.0.0.1 {name}\n" for name in names))
        return {
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "SPARK_HOME": str(self.spark),
            "SPARK_LOCAL_IP": "127.0.0.1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "JAVA_TOOL_OPTIONS": f"-Djdk.net.hosts.file={hosts}",
        }

    def value(self, pod, entry):
        source = entry.get("valueFrom", {})
        if secret := source.get("secretKeyRef"):
            text = self.cluster.call(f"secrets/{secret['name']}")["data"][secret["key"]]
            return base64.b64decode(text).decode()
        if field := source.get("fieldRef"):
            known = {"status.podIP": "127.0.0.1", "metadata.name": pod["metadata"]["name"]}
            return known[field["fieldPath"]]
        return entry.get("value", "")

    def executor(self, given):
        count = sum(key.startswith("SPARK_JAVA_OPT_") for key in given)
        flags = {
            "driver-url": "DRIVER_URL",
            "executor-id": "EXECUTOR_ID",
            "cores": "EXECUTOR_CORES",
            "app-id": "APPLICATION_ID",
            "hostname": "EXECUTOR_POD_IP",
            "resourceProfileId": "RESOURCE_PROFILE_ID",
            "podName": "EXECUTOR_POD_NAME",
        }
        return [
            "java",
            *(given[f"SPARK_JAVA_OPT_{n}"] for n in range(count)),
            f"-Xmx{given['SPARK_EXECUTOR_MEMORY']}",
            *("-cp", f"{given['SPARK_CONF_DIR']}:{self.spark}/jars/*"),
            "org.apache.spark.scheduler.cluster.k8s.KubernetesExecutorBackend",
            *(word for flag, key in flags.items() for word in (f"--{flag}", given[f"SPARK_{key}"])),
        ]
