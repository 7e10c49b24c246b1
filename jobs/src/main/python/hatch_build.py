"""Puts the jar and its launcher into the wheel. The launcher builds the jar if it is stale."""

import os
import re
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root).resolve().parents[3]
        environment = {key: value for key, value in os.environ.items() if key != "SPARK_HOME"}
        subprocess.run(["bash", root / "submit/edgewise", "--version"], env=environment, check=True)
        build_data["force_include"] = {
            str(root / "jobs/target/edgewise.jar"): "edgewise/dist/edgewise.jar",
            str(root / "submit"): "edgewise/dist/submit",
        }
        # The jar holds PyTorch's libraries for this platform alone.
        build_data["tag"] = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
        build_data["pure_python"] = False
