"""Writing a file so that it is either wholly new or left as it was."""

import contextlib
import os
import reprlib
import secrets
import stat
from pathlib import Path

from assortline.errors import InputError

StrPath = str | os.PathLike[str]


def expanded(path: StrPath) -> str:
    """The path as text, with a leading ``~`` as the home folder."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"path must be the name of a file; got {reprlib.repr(path)}")
    return os.path.expanduser(os.fsdecode(path))  # noqa: PTH111  # Path.expanduser raises for "~draft.csv"


def check_writable(path: StrPath) -> None:
    """Raise now the `InputError` that `write_atomic` would raise after the work is done."""
    path = expanded(path)
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            cause = "it is a folder, not a file"
        elif not target.parent.exists():
            cause = f"the folder {Path(path).parent} does not exist"
        elif not target.parent.is_dir():
            cause = f"{Path(path).parent} is not a folder"
        elif target.exists() and not os.access(target, os.W_OK):
            cause = "the file is read-only"
        elif not _is_stream(path) and not os.access(target.parent, os.W_OK | os.X_OK):
            cause = "its folder is read-only"
        else:
            return
    except OSError as error:
        cause = _cause(error)
    raise InputError(f"cannot write {os.fspath(path)}: {cause}")


def write_atomic(path: StrPath, content: bytes | str) -> None:
    """Write bytes, or text as UTF-8 with its line ends unchanged. Any failure leaves the old file intact.

    A new file follows the umask, an old one keeps its permissions, and a symbolic link stays a link.
    """
    check_writable(path := expanded(path))
    try:
        data = content.encode() if isinstance(content, str) else content
    except UnicodeEncodeError as error:
        raise InputError(f"cannot write {os.fspath(path)}: the text is not valid Unicode") from error
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {_cause(error)}") from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".assortline-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            # Before the data, so that a private file is never readable by others.
            with contextlib.suppress(FileNotFoundError, PermissionError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _is_stream(path: StrPath) -> bool:
    """Whether it is a pipe or a device, which must be written to and never replaced."""
    return Path(path).is_fifo() or Path(path).is_char_device()


def _cause(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "permission denied (is it open in another program?)"
    return (error.strerror or str(error)).lower()
