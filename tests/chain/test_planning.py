import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import assortline as al
from markets import paper_problem
from stores import CHAIN, IMPOSSIBLE


@pytest.fixture(scope="module")
def alone():
    return {name: al.solve(problem, seed=3) for name, problem in CHAIN.items()}


def reused(problems, journal, **settings):
    """The solutions, and how many of them came from the journal."""
    seen = []
    solutions = al.solve_many(
        problems, journal=journal, progress=lambda done, _: seen.append(done), **settings
    )
    return solutions, seen[0]


def test_a_store_gets_its_own_plan_whatever_its_position_and_neighbours(alone):
    assert list(al.solve_many(CHAIN, seed=3).items()) == list(alone.items())
    names = list(CHAIN)[::-2]
    assert al.solve_many((CHAIN[name] for name in names), seed=3) == [alone[name] for name in names]


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_plans_are_identical_in_forked_and_spawned_processes(alone, start):
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        solutions = al.solve_many(CHAIN, pool, seed=3)
    assert solutions == alone
    assert all(solutions[name].problem is problem for name, problem in CHAIN.items())


def test_plans_are_identical_on_threads_and_the_executor_stays_open(alone):
    with ThreadPoolExecutor(3) as threads:
        assert al.solve_many(CHAIN, threads, seed=3) == alone
        assert threads.submit(int).result() == 0


def test_a_script_without_a_main_guard_runs_once_and_gets_the_same_plans(tmp_path, alone):
    (tmp_path / "script.py").write_text(
        "import assortline as al, stores\n"
        "print('started')\n"
        "al.save(al.solve_many(stores.CHAIN, seed=3, workers=2), 'plans.json')\n"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert (done.returncode, done.stdout.split(), done.stderr) == (0, [b"started"], b"")
    assert al.load(tmp_path / "plans.json") == alone


def test_bad_stores_are_named_and_lose_no_other(alone, tmp_path):
    problems = {"Hull": IMPOSSIBLE, "Leeds": CHAIN["Leeds"], "Ely": None}
    with pytest.warns(al.DataWarning, match="2 of 3 problems have no plan. Hull: .*Ely: .*Problem"):
        solutions = al.solve_many(problems, seed=3, journal=tmp_path / "journal")
    assert list(solutions) == list(problems)
    assert [name for name, solution in solutions.items() if solution] == ["Leeds"]
    assert solutions["Leeds"] == alone["Leeds"]
    failure = pickle.loads(pickle.dumps(solutions["Hull"]))
    assert failure.name == "Hull"
    with pytest.raises(AttributeError, match=r"no plan: .*budget"):
        _ = failure.plan


def test_an_interrupted_run_resumes_to_the_same_plans(alone, tmp_path):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        al.solve_many(CHAIN, seed=3, journal=tmp_path / "journal", progress=interrupt)
    assert reused(CHAIN, tmp_path / "journal", seed=3) == (alone, 2)
    assert reused(pickle.loads(pickle.dumps(CHAIN)), tmp_path / "journal", seed=3) == (alone, len(CHAIN))


def test_no_result_is_reused_for_changed_inputs(tmp_path):
    def store(tastes, arrivals=20, price=10, limits=None):
        return al.Problem(al.Market(arrivals, tastes, 0.2), al.Continuum(price, 5, 3, 5), limits)

    samples = np.linspace(0, 1, 2_000)
    moved = np.where(np.arange(2_000) == 1_000, samples + 1e-9, samples)
    problems = [
        store(al.Uniform()),
        store(al.Uniform(), arrivals=np.nextafter(20, 21)),
        store(al.Uniform(), price=11),
        store(al.Uniform(), limits=al.Limits(max_units=9)),
        store(al.Empirical(samples, 0.1)),
        store(al.Empirical(moved, 0.1)),
        store(stats.rv_histogram(([1, 2], [0, 0.5, 1]))),
        store(stats.rv_histogram(([2, 1], [0, 0.5, 1]))),
    ]
    for problem in problems:
        assert reused([problem], tmp_path / "journal", method="static")[1] == 0
    assert reused(problems, tmp_path / "journal", method="static")[1] == len(problems)
    for setting in [{}, {"seed": 1}, {"effort": 0.5}, {"time_limit": 60}, {"locations": [0.3, 0.7]}]:
        assert reused(problems[:1], tmp_path / "journal", **setting)[1] == 0


def test_settings_reach_each_solve():
    problem, settings = paper_problem(30, 2, 0.2, 1), {"method": "controlled", "locations": [0.3, 0.6]}
    assert al.solve_many([problem], **settings) == [al.solve(problem, **settings)]


def test_no_problems_give_no_solutions():
    assert (al.solve_many([]), al.solve_many({})) == ([], {})


def test_the_bar_goes_to_standard_error_only_when_wanted(capsys):
    al.solve_many([CHAIN["Leeds"]])
    assert capsys.readouterr() == ("", "")
    al.solve_many([CHAIN["Leeds"]], progress=True)
    output, errors = capsys.readouterr()
    assert not output
    assert "1/1" in errors


@pytest.mark.parametrize(
    "arguments",
    [{"problems": CHAIN["Leeds"]}, {"method": "best"}, {"seed": -1}, {"effort": 0}, {"journal": "no/where"}],
)
def test_a_bad_setting_is_one_error_and_not_one_a_store(arguments):
    with pytest.raises(al.InputError, match="|".join([*arguments, "cannot write"])):
        al.solve_many(**{"problems": CHAIN} | arguments)
