"""Puts the jar and its launcher into the wheel. The launcher builds the jar if it is stale."""

import os
import platform
import re
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def platform_tag(name: str, machine: str) -> str:
    """pip takes no minor version of macOS from 11 on, and the jar serves one processor."""
    if name.startswith("macosx"):
        return f"macosx_11_0_{machine}"
    return re.sub(r"[-.]", "_", name)


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root).resolve().parents[3]
        environment = {key: value for key, value in os.environ.items() if key != "SPARK_HOME"}
        subprocess.run(
            ["/bin/sh", root / "submit/edgewise", "--version"], env=environment, check=True
        )
        build_data["force_include"] = {
            str(root / "jobs/target/edgewise.jar"): "edgewise/dist/edgewise.jar",
            str(root / "submit"): "edgewise/dist/submit",
        }
        # The jar holds PyTorch's libraries for this platform alone.
        build_data["tag"] = "py3-none-" + platform_tag(sysconfig.get_platform(), platform.machine())
        build_data["pure_python"] = False
