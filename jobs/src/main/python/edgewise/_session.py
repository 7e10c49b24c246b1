"""Runs the jar inside a PySpark session, on that session's executors and file systems."""

from __future__ import annotations

import time
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from edgewise._errors import InputError
from edgewise._launcher import JAR

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_ENTRY = "dev.edgewise.jobs.cli.EmbeddedCommand"


class Session:
    def __init__(self, spark: SparkSession) -> None:
        if type(spark).__module__.startswith("pyspark.sql.connect"):
            raise InputError("Spark Connect cannot run Edgewise. Give it frame.toPandas()")
        self.spark = spark
        context: Any = spark.sparkContext
        self._context, self._jvm = context._jsc, context._jvm

    def _locate(self, location: str) -> tuple[Any, Any]:
        path = self._jvm.org.apache.hadoop.fs.Path(location)
        return path.getFileSystem(self._context.hadoopConfiguration()), path

    def qualified(self, location: str) -> str:
        files, path = self._locate(location)
        return str(files.makeQualified(path).toString())

    def scratch(self) -> str:
        """A new place that the executors can reach."""
        return self.qualified(f".edgewise/{uuid.uuid4()}")

    def exists(self, location: str) -> bool:
        files, path = self._locate(location)
        return bool(files.exists(path))

    def delete(self, location: str) -> None:
        files, path = self._locate(location)
        files.delete(path, True)

    def copy(self, location: str, local: Path) -> None:
        """Does nothing if there is nothing to copy."""
        files, path = self._locate(location)
        if files.exists(path):
            files.copyToLocalFile(False, path, self._locate(f"file:{local}")[1], True)

    def upload(self, local: Path, location: str) -> None:
        files, path = self._locate(location)
        files.copyFromLocalFile(self._locate(f"file:{local}")[1], path)

    def _add_jar(self) -> None:
        """To the executors, and to the loader that the driver's own threads share."""
        loader = self._jvm.Thread.currentThread().getContextClassLoader()
        if loader.getResource(_ENTRY.replace(".", "/") + ".class") is None:
            shared = None
            while loader is not None:
                mutable = loader.getClass().getName().endswith("URLClassLoader")
                shared, loader = loader if mutable else shared, loader.getParent()
            if shared is None:
                raise InputError(f"This session cannot load jars. Start it with --jars {JAR}")
            shared.addURL(self._jvm.java.net.URL(JAR.as_uri()))
            self._jvm.System.setProperty("edgewise.added", "true")
        if self._jvm.System.getProperty("edgewise.added"):
            self._context.addJar(JAR.as_uri())

    def execute(self, arguments: Sequence[str], show: Callable[[str], None]) -> tuple[int, str]:
        """Returns the exit status and the errors. An interrupt cancels this command's jobs."""
        self._add_jar()
        command = getattr(self._jvm, _ENTRY).start(self._context, list(arguments))
        try:
            running = True
            while running:
                time.sleep(0.2)
                running = command.running()
                show(command.newOutput())
        except BaseException:
            command.cancel()
            raise
        return command.status(), command.errors()
