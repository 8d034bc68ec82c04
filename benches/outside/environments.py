"""Runs a script beside an outside package, in an environment of its own, since their pins clash with ours."""

import json
import os
import subprocess
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent


def ask(requirement: str, script: str, request: object):
    """Give ``script`` the request as JSON and return its answer. The first call installs ``requirement``."""
    home = HERE.parents[1] / f".venv-{requirement.replace('==', '-')}"
    python, ready = home / ("Scripts" if os.name == "nt" else "bin") / "python", home / "ready"
    if not ready.exists():
        print(f"Installing {requirement} into {home.name}", flush=True)
        venv.create(home, clear=True, with_pip=True)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement]
        subprocess.run([python, "-I", *install], check=True)
        ready.touch()
    command = [python, "-I", HERE / script]
    done = subprocess.run(command, input=json.dumps(request), stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])
