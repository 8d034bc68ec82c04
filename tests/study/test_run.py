import csv
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import assortline as al
from assortline.study import figures, folder, row
from assortline.study.grid import Instance

ONE = {"arrivals": 20, "gamma": 1, "tolerance": 0.25, "cost": 5, "fixed_cost": 1}
TABLE_3 = al.Grid(arrivals=50, gamma=6, tolerance=0.15, fixed_cost=0.1)


def read(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    out = tmp_path_factory.mktemp("study") / "new" / "folder"
    return out, al.run_study(out, TABLE_3)


@pytest.fixture
def without_pictures(monkeypatch):
    monkeypatch.setattr(figures, "png", lambda figure: b"")


def test_it_writes_every_file(written):
    out, study = written
    assert {path.name for path in out.iterdir()} == {*folder.FILES, folder.JOURNAL}
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in out.glob("*.png"))
    saved = json.loads((out / "summary.json").read_text())
    assert (saved["format_version"], saved["summary"]) == (1, study.summary)
    assert al.Grid(**saved["grid"]) == TABLE_3
    page = (out / "summary.md").read_text()
    assert f"| Mean gap of H1 to the bound | {study.summary['h1_gap']:.2%} |\n" in page
    assert "| H1's gap rises with cost | holds | 2 of 2 |" in page


def test_each_written_plan_earns_its_written_profit(written):
    for record in read(written[0] / "instances.csv"):
        problem = Instance(*(float(record[name]) for name in Instance._fields)).problem
        for method in ("h1", "h2", "direct"):
            plan = al.Plan(
                *(np.array(record[f"{method}_{part}"].split(), float) for part in ("locations", "quantities"))
            )
            error = np.hypot(0.005, float(record[f"{method}_std_error"]))
            profit = al.evaluate(problem, plan, abs_error=0.005, seed=9).profit
            assert float(record[method]) == pytest.approx(profit, abs=4 * error)
        ladder = [float(record[name]) for name in ("static", "h1", "direct")]
        assert (np.diff([*ladder, min(float(record["controlled"]), float(record["proven"]))]) >= -1e-6).all()


def test_tables_1_and_3_come_out_near_the_papers(written):
    for record in read(written[0] / "table1.csv"):
        assert float(record["Total"]) == pytest.approx(float(record["Total (paper)"]), abs=0.021)
    table = read(written[0] / "table3.csv")
    assert [record["cost"] for record in table] == ["4", "5", "6"]
    for record in table:  # the paper's are simulated, and up to 1.6 from the exact values
        assert float(record["Bound"]) == pytest.approx(float(record["Bound (paper)"]), abs=1.6)
        assert float(record["H1"]) == pytest.approx(float(record["H1 (paper)"]), abs=1.6)


def test_the_bound_is_no_lower_than_the_exact_value_of_the_papers_plans(written):
    plans = [
        al.Plan([0.25, 0.4, 0.6, 0.75], [6, 22, 22, 7]),
        al.Plan([0.2, 0.35, 0.5, 0.65, 0.8], [3, 13, 21, 13, 3]),
        al.Plan([0.25, 0.4, 0.6, 0.75], [6, 20, 20, 5]),
    ]
    for found, plan in zip(written[1].rows, plans, strict=True):
        assert found.controlled >= al.evaluate(found.instance.problem, plan, "controlled").profit


def test_figure_1_peaks_at_the_static_optimum():
    (first, profit, products), (_, fewer_profit, fewer) = figures.static_line_search()
    assert (products, fewer) == (2, 1)
    assert first[0] == pytest.approx(-0.1089, abs=1e-4)
    assert profit.max() == pytest.approx(3597.522, abs=0.01)
    assert profit[-1] == pytest.approx(fewer_profit[0])  # a product at beta earns nothing


def test_figures_2_and_3_plot_the_gaps(written):
    _, study = written
    (line,) = figures.gap_figure(study._columns, "h2", 3).axes[0].lines
    assert line.get_xydata().tolist() == [[each.instance.cost, each.gap("h2")] for each in study.rows]


def test_a_study_prints_and_pickles(written):
    _, study = written
    assert pickle.loads(pickle.dumps(study)) == study
    assert "cost 6" in repr(study)
    assert study.columns["direct"].tolist() == [each.direct.profit for each in study.rows]


@pytest.mark.usefixtures("without_pictures")
def test_work_is_reused_only_for_the_same_inputs(tmp_path):
    def reused(grid, **options):
        calls = []
        al.run_study(tmp_path, al.Grid(**ONE | grid), progress=lambda *call: calls.append(call), **options)
        assert calls[-1][0] == calls[-1][1] == len(read(tmp_path / "instances.csv"))
        return calls[0][0]

    assert reused({}) == 0
    assert reused({"price": [10, 11]}) == 1
    assert reused({}, seed=1) == 0
    assert reused({}, effort=0.5) == 0
    assert reused({}) == 1


@pytest.mark.usefixtures("without_pictures")
def test_a_killed_run_resumes_to_the_same_result(tmp_path):
    grid, calls = al.Grid(**ONE | {"gamma": [1, 2, 3, 4]}), []
    grid.write(tmp_path / "grid.toml")
    script = (
        "import os, assortline as al\n"
        "al.run_study('out', 'grid.toml', workers=1, progress=lambda done, _: done == 2 and os._exit(9))"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=False).returncode == 9
    resumed = al.run_study(tmp_path / "out", grid, progress=lambda done, _: calls.append(done))
    assert calls == [2, 3, 4]
    assert resumed == al.run_study(None, grid, workers=2)


@pytest.mark.usefixtures("without_pictures")
def test_an_instance_that_fails_is_named_and_the_others_are_kept(tmp_path, monkeypatch):
    grid, calls = al.Grid(**ONE | {"gamma": [1, 2, 3]}), []
    with monkeypatch.context() as patch:
        patch.setattr(row, "proven_bound", lambda problem: 1 / (problem.market.preferences.a - 2))
        with pytest.raises(al.InputError, match=r"1 of 3 .* gamma 2.*ZeroDivisionError"):
            al.run_study(tmp_path, grid, workers=1)
    al.run_study(tmp_path, grid, progress=lambda done, _: calls.append(done))
    assert calls == [2, 3]


@pytest.mark.usefixtures("without_pictures")
def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    al.Grid(**ONE).write("~/grid.toml")
    al.run_study("~/out", "~/grid.toml")
    assert len(read(tmp_path / "out" / "instances.csv")) == 1


def test_markets_far_from_the_papers_work(tmp_path):
    grid = al.Grid(
        **ONE | {"arrivals": [0, 30], "gamma": 0.5, "tolerance": [0.2, 3], "arrivals_cv": [0, 0.4]}
    )
    study = al.run_study(tmp_path, grid)
    assert study.summary["unprofitable"] == 4
    assert all(np.isfinite(values).all() for values in study.columns.values())
    certain, uncertain = study.columns["direct"][4:].reshape(2, 2).T
    assert (uncertain < certain).all()
    assert "paper" not in (tmp_path / "table2.csv").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"out": "file"}, "it is a file"),
        ({"out": "taken"}, "summary.md: it is a folder"),
        ({"out": al.Grid()}, "out must be the path of a folder"),
        ({"grid": {"gamma": 2}}, "grid must be an assortline.Grid"),
        ({"grid": "absent.toml"}, "cannot read absent.toml"),
        ({"seed": -1}, "seed"),
        ({"effort": 0}, "effort"),
        ({"workers": 0}, "workers"),
        ({"progress": "yes"}, "progress"),
    ],
)
def test_bad_input_is_refused_before_the_work(tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    (tmp_path / "taken" / "summary.md").mkdir(parents=True)
    with pytest.raises(al.InputError, match=cause):
        al.run_study(**{"out": "out", "grid": al.Grid(**ONE)} | options)
    assert not list(tmp_path.rglob(folder.JOURNAL))
