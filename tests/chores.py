"""Small jobs that worker processes can import."""

import os
import time


def square(item, plus=0):
    if item == "crash":
        os._exit(1)
    return item * item + plus


def slow_square(item):
    time.sleep(0.02)
    return item * item


def stamp(item, **settings):
    """Differs every time that it is really run."""
    return os.urandom(8).hex()


def surroundings(item):
    return os.getpid(), os.environ.get("OPENBLAS_NUM_THREADS"), os.environ.get("RAYON_NUM_THREADS")
