"""Runs the jar in a process of its own, through the launcher that comes with it."""

import contextlib
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from edgewise._errors import EdgewiseError

_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = (_PACKAGE / "dist").is_dir()
_HOME = _PACKAGE / "dist" if _INSTALLED else _PACKAGE.parents[4]
JAR = _HOME / ("edgewise.jar" if _INSTALLED else "jobs/target/edgewise.jar")
_COMMAND = ["/bin/sh", str(_HOME / "submit/edgewise")]
_SECONDS_TO_STOP = 10


def _environment() -> dict[str, str]:
    """SPARK_HOME wins over the Spark that pip installed."""
    environment = dict(os.environ)
    java = environment.get("JAVA_HOME")
    if not shutil.which(f"{java}/bin/java" if java else "java"):
        raise EdgewiseError("Java was not found. Install a JDK, 17 or later, or correct JAVA_HOME")
    pyspark = importlib.util.find_spec("pyspark")
    if _INSTALLED and not environment.get("SPARK_HOME") and pyspark and pyspark.origin:
        environment["SPARK_HOME"] = str(Path(pyspark.origin).parent)
    return environment


def execute(arguments: Sequence[str], show: Callable[[str], None]) -> tuple[int, str]:
    """Returns the exit status and the errors. An interrupt stops the job before it goes on."""
    job = subprocess.Popen(
        [*_COMMAND, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        env=_environment(),
        start_new_session=True,
    )
    with job, ThreadPoolExecutor(1) as reader:
        try:
            errors = reader.submit("".join, job.stderr or ())
            for line in job.stdout or ():
                show(line)
            return job.wait(), errors.result()
        except BaseException:
            _stop(job)
            raise


def _stop(job: "subprocess.Popen[str]") -> None:
    with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
        try:
            os.killpg(job.pid, signal.SIGTERM)
            job.wait(_SECONDS_TO_STOP)
        finally:
            os.killpg(job.pid, signal.SIGKILL)


def main() -> None:
    """The `edgewise` command."""
    try:
        os.execvpe(_COMMAND[0], [*_COMMAND, *sys.argv[1:]], _environment())
    except EdgewiseError as error:
        sys.exit(f"edgewise: {error}")
