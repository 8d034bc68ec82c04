"""Forks, signals and other Python threads, each tried in an interpreter of its own."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")

SETUP = """
import os, signal, threading
import numpy as np
import assortline as al

def case(arrivals, products):
    problem = al.Problem(al.Market(arrivals, al.Beta(2, 2), 0.15), al.Continuum(10, 5, 3))
    return problem, al.Plan(np.linspace(0.1, 0.9, products), np.full(products, arrivals // products))

small = case(50, 7)
expected = al.simulate(*small, seasons=50_000, threads=2)
"""


def run(script):
    """The time limit only turns a hang into a failure."""
    done = subprocess.run([sys.executable, "-c", SETUP + script], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_child_forked_after_the_pool_was_used_gets_the_same_results():
    script = """
if os.fork() == 0:
    signal.alarm(60)
    os._exit(int(al.simulate(*small, seasons=50_000, threads=2) != expected))
print(os.wait()[1])
"""
    assert run(script) == "0"


def test_ctrl_c_stops_hours_of_work_while_other_threads_run():
    # The timer is a Python thread, so it can send the signal only if the GIL is released.
    script = """
signal.signal(signal.SIGINT, signal.default_int_handler)
for products in (7, 300):
    huge = case(10**8, products)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        al.simulate(*huge, seasons=100_000, threads=2)
    except KeyboardInterrupt:
        print("stopped", end=" ")
print(al.simulate(*small, seasons=50_000, threads=2) == expected)
"""
    assert run(script) == "stopped stopped True"
