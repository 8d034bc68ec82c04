"""Orders and frames."""

import subprocess
import sys

import numpy as np
import openpyxl
import pytest

import assortline as al

MARKET = al.Market(50, al.Uniform(-1, 8), 1.0)
FORMULAS = ["=1+1", "+SUM(A1)", "-5", "@cmd", "'=x", "a;=1", '9½, "wide"', "#1 seller", "Total", "One Size"]


def solution_of(products, locations, quantities):
    problem, plan = al.Problem(MARKET, products), al.Plan(locations, quantities)
    evaluation = al.evaluate(problem, plan, substitution="static")
    return al.Solution(problem, "direct", plan, evaluation, evaluation.profit, evaluation.profit)


def free(locations, quantities):
    return solution_of(al.Continuum(10, 5), locations, quantities)


@pytest.mark.parametrize("name", ["order.csv", "order.xlsx", "order.tsv", "ORDER.XLSX"])
@pytest.mark.parametrize("locations", [[-0.5, 0.1 + 0.2, 2 / 3, 1e-7], [1.234], [1.234, 950], []])
def test_an_order_reads_back_exactly(tmp_path, name, locations):
    solution = free(locations, range(1000, 1000 + len(locations)))
    al.write_order(solution, tmp_path / name)
    assert al.read_plan(tmp_path / name) == solution.plan
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("name", ["order.csv", "order.xlsx"])
def test_names_stay_text_and_come_back(tmp_path, name):
    catalog = al.Catalog(np.arange(len(FORMULAS)) - 1, 10, 5, names=FORMULAS)
    solution = solution_of(catalog, catalog.locations, range(1, len(FORMULAS) + 1))
    al.write_order(solution, tmp_path / name)
    assert al.read_plan(tmp_path / name) == al.read_plan(tmp_path / name, catalog) == solution.plan
    assert al.read_catalog(tmp_path / name, price=10) == catalog


def test_a_spreadsheet_sees_text_and_numbers(tmp_path):
    solution = solution_of(al.Catalog([-1], 10, 5.5, names=["=1+1"]), [-1], [3])
    al.write_order(solution, tmp_path / "order.csv")
    al.write_order(solution, tmp_path / "order.xlsx")
    assert (tmp_path / "order.csv").read_text().splitlines()[1].startswith("'=1+1,-1,3,5.5,16.5,")
    cells = openpyxl.load_workbook(tmp_path / "order.xlsx").active[2][:3]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), (-1, "n"), (3, "n")]


@pytest.mark.parametrize("order", [None, ["S", "M", "XXL"], ["0", "1", "2", "3"]])
def test_labels_survive_into_the_order(tmp_path, order):
    labels = (order or ["S", "M", "XXL"])[:3]
    catalog = al.read_catalog({"size": labels}, price=10, cost=5, size_order=order)
    solution = solution_of(catalog, catalog.locations[:2], [4, 5])
    al.write_order(solution, tmp_path / "order.csv")
    assert [row.split(",")[0] for row in (tmp_path / "order.csv").read_text().splitlines()[1:]] == labels[:2]
    assert al.read_plan(tmp_path / "order.csv", catalog, size_order=order) == solution.plan


@pytest.mark.parametrize(("name", "by"), [("all.csv", "store"), ("all.xlsx", "category")])
def test_many_stores_share_one_file(tmp_path, name, by):
    solutions = {
        "=North": free([1, 2 / 3], [3, 4]),
        "007": free([1], [9]),
        "Total Sports": free([2], [1]),
        "NA": free([2], [1]),
    }
    al.write_order(solutions, tmp_path / name, by=by)
    assert al.read_plans(tmp_path / name, by) == {store: each.plan for store, each in solutions.items()}
    al.write_order({}, tmp_path / name, by=by)
    assert al.read_plans(tmp_path / name, by) == {}


def test_a_refused_order_leaves_the_old_file(tmp_path):
    (tmp_path / "order.xls").write_text("old")
    with pytest.raises(al.InputError, match=r"written as \.csv or \.xlsx"):
        al.write_order(free([1], [1]), tmp_path / "order.xls")
    with pytest.raises(al.InputError, match=r"solution must be an assortline\.Solution"):
        al.write_order(al.Plan([1], [1]), tmp_path / "order.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("library", ["pandas", "polars", "dict"])
def test_frames_come_out_and_go_back_in(library):
    catalog = al.Catalog([3, 4], [9, 10], 5, 1, 2, ["S", "M"], [1, 6], [True, False])
    solution = solution_of(catalog, [3, 4], [2, 6])
    history = al.History([1, 1, 1], [3, 4, 4], [1, 2, 3], [5, 5, 5], ["A", "A", "B"], ["S", "M"])
    assert al.read_catalog(al.to_frame(catalog, library)) == catalog
    assert al.read_history(al.to_frame(history, library)) == history
    assert al.read_plan(al.to_frame(solution.plan, library)) == solution.plan
    assert al.read_plans(al.to_frame({"A": solution}, library)) == {"A": solution.plan}
    frame = al.to_frame(solution, library)
    assert type(frame).__module__.split(".")[0] == library.replace("dict", "builtins")
    assert list(frame["expected_sales"]) == solution.evaluation.sales.tolist()
    curve = al.VarietyCurve(np.array([1]), np.array([7.5]), np.array([0.1]), (solution.plan,))
    assert list(al.to_frame(curve, library)["profit"]) == [7.5]


def test_what_has_no_frame_is_refused():
    with pytest.raises(al.InputError, match="result must be a Solution"):
        al.to_frame(MARKET)
    with pytest.raises(al.InputError, match="of one kind"):
        al.to_frame({"a": al.Plan([1], [1]), "b": al.Catalog([1], 2, 1)})


def test_files_need_neither_frame_library(tmp_path):
    script = """
import sys
sys.modules["pandas"] = sys.modules["polars"] = None
import assortline as al
plan = al.read_plan({"size": ["S"], "qty": [1]})
print(al.to_frame(plan, "dict")["quantity"])
al.to_frame(plan)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert done.stdout == "[1]\n"
    assert "pandas is not installed: pip install pandas" in done.stderr


def test_a_path_that_is_no_path_is_named():
    with pytest.raises(al.InputError, match="path must be the name of a file; got None"):
        al.write_order(free([1], [3]), None)
