"""The text of a saved file: TOML or JSON, headed by what it holds and its format version."""

import codecs
import json
import tomllib
from collections import Counter
from typing import Any

from assortline.errors import InputError
from assortline.model import checks

# Raise it only for a change that an older release would misread. Every earlier version must still open.
FORMAT_VERSION = 1


def to_text(kind: str, body: dict[str, Any], *, toml: bool) -> str:
    """A document that holds a ``kind`` of thing."""
    document = {"kind": kind, "format_version": FORMAT_VERSION, **body}
    if toml:
        import tomli_w

        return tomli_w.dumps(document)
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def from_bytes(raw: bytes, kinds: tuple[str, ...]) -> tuple[str, dict[str, Any]]:
    """Which of ``kinds`` a document holds, and its body. The content, not the name, tells JSON from TOML."""
    text = _text(raw)
    if not text.strip():
        raise InputError("the file is empty")
    syntax = "JSON" if text.lstrip().startswith(("{", "/")) else "TOML"
    try:
        body = json.loads(text, object_pairs_hook=_distinct) if syntax == "JSON" else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is damaged, or is not valid {syntax}: {error}") from error

    if syntax == "TOML":  # one typed by hand may have no heading, and is then version 1 for ever
        body = {"kind": kinds[0], "format_version": 1} | body
    if "kind" not in body or "format_version" not in body:
        raise InputError("this is not a file that assortline saved: it needs a kind and a format_version")
    version = checks.whole("format_version", body.pop("format_version"), least=1)
    if version > FORMAT_VERSION:
        raise InputError(
            f"the file has format version {version}, and this release reads up to {FORMAT_VERSION}; "
            "upgrade assortline"
        )
    return checks.choice("kind", body.pop("kind"), kinds), body


def _text(raw: bytes) -> str:
    # Windows PowerShell and Notepad's "Unicode" write UTF-16, with a mark.
    encoding = "utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text; save the file as TOML or JSON in UTF-8") from error
    if "\0" in text:
        raise InputError("the file is damaged, or is not UTF-8 text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        raise ValueError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} appears twice")
    return table
