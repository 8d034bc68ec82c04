"""A file of finished results that a killed run can pick up again."""

import os
import zlib
from collections.abc import Iterator
from pathlib import Path

from assortline.errors import InputError
from assortline.storage.atomic import StrPath, check_writable, expanded, write_atomic

_HEADER = b"assortline journal, format 1\n"


class Journal:
    """Results by key, one to a line with its checksum. Lines are only added, and a torn one is ignored."""

    def __init__(self, path: StrPath) -> None:
        check_writable(path)
        self._path = Path(expanded(path))
        if not self._path.exists() or not self._path.stat().st_size:
            write_atomic(path, _HEADER)
        with self._path.open("rb") as file:
            if file.read(len(_HEADER)) != _HEADER:
                raise InputError(
                    f"{os.fspath(path)} is not a journal of this version of assortline, so it is left as it "
                    "is; give the name of a new file"
                )

    def __iter__(self) -> Iterator[tuple[str, str]]:
        with self._path.open("rb") as file:
            for line in file:
                checksum, _, entry = line.rstrip(b"\n").partition(b" ")
                if entry and checksum == b"%08x" % zlib.crc32(entry):
                    key, _, result = entry.decode().partition(" ")
                    yield key, result

    def add(self, results: dict[str, str]) -> None:
        """Keep results, each a single line of text, under keys without spaces."""
        entries = (f"{key} {result}".encode() for key, result in results.items())
        # Each line starts with its line break, so that it never runs on from a torn one.
        lines = b"".join(b"\n%08x %b" % (zlib.crc32(entry), entry) for entry in entries)
        try:
            with self._path.open("ab") as file:
                file.write(lines if file.tell() else _HEADER + lines)  # it may have been deleted meanwhile
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from error
