"""Running the command line as a user would, in a folder of generated files."""

import contextlib
import functools
import io
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from assortline.cli import main

FEET = "--ideal-points feet.csv --column length --arrivals 400 --tolerance 6"
MONEY = "--price 120 --cost 55 --salvage 25 --fixed-cost 150"
SALES = "--history sales.csv --catalog range.csv --periods 12"
STORES = "--history chain-sales.csv --catalog range.csv --periods 12 --by store"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run(command):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        status = main(shlex.split(command))
    return Outcome(status, out.getvalue(), err.getvalue())


def printed(command):
    outcome = run(command)
    assert outcome.status == 0, outcome.err
    return outcome.out


def data(command):
    return json.loads(printed(f"{command} --json"))


def start(command, *python_flags, **options):
    """The command in a process of its own."""
    return subprocess.Popen(
        [sys.executable, *python_flags, "-m", "assortline", *shlex.split(command)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | options.pop("env", {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


@functools.cache
def example_files():
    with tempfile.TemporaryDirectory() as folder:
        printed(f"example --out {shlex.quote(folder)}")
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def enter_shop(folder, monkeypatch):
    for name, content in example_files().items():
        (folder / name).write_bytes(content)
    monkeypatch.chdir(folder)
    return folder
