"""The files of a run, wherever it is stored."""

import contextlib
import json
import re
import tempfile
from pathlib import Path
from typing import Any

import pyarrow.fs

from edgewise._errors import InputError
from edgewise._session import Session


def local_path(location: str) -> Path | None:
    """None for a place with a scheme, as hdfs:/x has. Hadoop reads these the same way."""
    if re.match(r"(?!file:)[A-Za-z][\w+.-]*:/", location):
        return None
    return Path(re.sub(r"^file:/*", "/", location)).expanduser().resolve()


class Folder:
    """A remote file is copied when it is first needed: by a session, or else by Arrow."""

    def __init__(self, location: str, session: Session | None = None) -> None:
        local = local_path(location)
        self.location = str(local or location.rstrip("/"))
        self.session = session
        self._copies = None if local else tempfile.TemporaryDirectory(prefix="edgewise-")

    def beside(self, name: str) -> "Folder":
        """Another run that this one names: by its place, as a folder in this one, or as ".."."""
        if name == "..":
            return Folder(self.location.rpartition("/")[0], self.session)
        return Folder(name if "/" in name else f"{self.location}/{name}", self.session)

    def uri(self, name: str) -> str:
        return f"{'' if self._copies else 'file:'}{self.location}/{name}"

    def path(self, name: str) -> Path:
        """It does not exist if the run has no such file."""
        path = Path(self._copies.name if self._copies else self.location, name)
        if self._copies and not path.exists():
            if self.session:
                self.session.copy(self.uri(name), path)
            else:
                self._fetch(self.uri(name), path)
        return path

    @staticmethod
    def _fetch(uri: str, path: Path) -> None:
        # Hadoop's hdfs:/x is on the site's own name node, which Arrow calls "default".
        for_arrow = re.sub("^hdfs:(///|/(?!/))", "hdfs://default/", re.sub("^s3a:", "s3:", uri))
        try:
            files, remote = pyarrow.fs.FileSystem.from_uri(for_arrow)
        except (ValueError, OSError) as error:
            advice = "Read it through Spark, with edgewise.open(path, spark)"
            raise InputError(f"Arrow cannot read {uri} ({error}). {advice}") from error
        if files.get_file_info(remote).type == pyarrow.fs.FileType.Directory:
            path.mkdir()
        with contextlib.suppress(FileNotFoundError):
            pyarrow.fs.copy_files(remote, str(path), source_filesystem=files)

    def json(self, name: str) -> Any:
        return json.loads(self.path(name).read_text(encoding="utf-8"))
