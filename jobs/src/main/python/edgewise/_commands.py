"""The commands that make a run."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from edgewise import _errors, _launcher
from edgewise._folder import Folder, local_path
from edgewise._inputs import Inputs, session_of
from edgewise._run import Run

Location = str | os.PathLike[str]


def infer(data: Any, *, out: Location | None = None, progress: bool = True, **flags: Any) -> Run:
    """Infers the network behind some series.

    `data` is a pandas or Spark DataFrame, an array (time x node), a path, or a list of these with
    one series each. A Spark DataFrame is analysed on its own session. Without `out`, the run goes
    to a new temporary folder.

    The keywords are the command's flags: `model="auto"`, `max_weight=2`, `directed=True`,
    `method=["ols", "calibrated"]`, `set={"Calibrated.n_samples": 500}`. One that names a file also
    takes a DataFrame. `by="patient"` gives each key a network of its own. Bad input raises
    `InputError`, and an interrupt stops the job.
    """
    return _perform("infer", data, out, progress, flags)


def outages(data: Any, *, out: Location | None = None, progress: bool = True, **flags: Any) -> Run:
    """Says which lines of a grid have failed. As `infer`, with `network=` and `frequencies=`."""
    return _perform("outages", data, out, progress, flags)


def run(
    config: Location, *, out: Location | None = None, progress: bool = True, **flags: Any
) -> Run:
    """Runs a config file, or a built-in one such as "quickstart". The rest is as in `infer`."""
    return _perform("run", config, out, progress, flags)


def _perform(
    command: str, data: Any, out: Location | None, progress: bool, flags: dict[str, Any]
) -> Run:
    session = session_of(data)
    if out is None:
        remote = session and not str(session.spark.sparkContext.master).startswith("local")
        out = session.scratch() if session and remote else f"file:{_temporary()}/run"
    location = session.qualified(os.fspath(out)) if session else os.fspath(out)
    local = local_path(location)
    # The same place each time, so that the same call goes on with an interrupted run.
    folder = local.with_name(f".{local.name}-inputs") if local and not session else _temporary()
    shared = location.rstrip("/") + "-edgewise-inputs"
    # A report does not name a hidden folder.
    inputs = Inputs(folder / ".inputs", session, f"{shared}/.inputs")

    def show(text: str) -> None:
        if progress:
            print(text.replace(inputs.prefix, ""), end="", flush=True)

    try:
        arguments = [command, f"--out={location}", *inputs.flags(flags), "--", *inputs.series(data)]
        status, errors = (session.execute if session else _launcher.execute)(arguments, show)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        if session:
            session.delete(shared)
    if status != 0:
        raise _errors.of_exit(status, errors.replace(inputs.prefix, ""))
    return Run(Folder(location, session))


def _temporary() -> Path:
    return Path(tempfile.mkdtemp(prefix="edgewise-"))
