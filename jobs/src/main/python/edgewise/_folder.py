"""The files of a run, wherever it is stored."""

import contextlib
import json
import re
import tempfile
from pathlib import Path
from typing import Any

import pyarrow.fs

from edgewise._session import Session


def local_path(location: str) -> Path | None:
    if re.match(r"(?!file:)\w+://", location):
        return None
    return Path(re.sub(r"^file:/*", "/", location)).expanduser().resolve()


class Folder:
    """A remote file is copied when it is first needed: by a session, or else by Arrow."""

    def __init__(self, location: str, session: Session | None = None) -> None:
        local = local_path(location)
        self.location = str(local or location.rstrip("/"))
        self.session = session
        self._copies = None if local else tempfile.TemporaryDirectory(prefix="edgewise-")

    def uri(self, name: str) -> str:
        return f"{'' if self._copies else 'file:'}{self.location}/{name}"

    def path(self, name: str) -> Path:
        """It does not exist if the run has no such file."""
        path = Path(self._copies.name if self._copies else self.location, name)
        if self._copies and not path.exists():
            if self.session:
                self.session.copy(self.uri(name), path)
            else:
                self._fetch(re.sub("^s3a:", "s3:", self.uri(name)), path)
        return path

    @staticmethod
    def _fetch(uri: str, path: Path) -> None:
        files, remote = pyarrow.fs.FileSystem.from_uri(uri)
        if files.get_file_info(remote).type == pyarrow.fs.FileType.Directory:
            path.mkdir()
        with contextlib.suppress(FileNotFoundError):
            pyarrow.fs.copy_files(remote, str(path), source_filesystem=files)

    def json(self, name: str) -> Any:
        return json.loads(self.path(name).read_text(encoding="utf-8"))
