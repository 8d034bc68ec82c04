"""Against a real cluster of worker processes, on loopback."""

import logging

import psutil
import pytest

import assortline as al
from markets import paper_problem
from stores import CHAIN, IMPOSSIBLE

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


def test_plans_are_identical_and_a_bad_store_is_named(client):
    with pytest.warns(al.DataWarning, match="Hull: .*budget"):
        solutions = al.solve_many({"Hull": IMPOSSIBLE, **CHAIN}, client.get_executor(), seed=3)
    assert not solutions.pop("Hull")
    assert solutions == al.solve_many(CHAIN, seed=3, workers=1)


def test_a_worker_killed_part_way_loses_nothing(client):
    problems = [paper_problem(20 + store, 2, 0.2, 5) for store in range(24)]
    victim = psutil.Process(next(iter(client.run(lambda: psutil.Process().pid).values())))

    def kill(done, total):
        if done == 2:
            victim.kill()

    solutions = al.solve_many(problems, client.get_executor(), progress=kill)
    victim.wait(10)
    assert solutions == al.solve_many(problems, workers=1)
