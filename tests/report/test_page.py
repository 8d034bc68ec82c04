import base64
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats

import assortline as al
from assortline.estimation.fitting import fit_history
from awkward_plans import AWKWARD_PLANS, as_solution
from markets import paper_problem
from pages import AWKWARD_NAMES, Page


@pytest.fixture
def report(tmp_path):
    def write(solution, **options):
        al.write_report(solution, tmp_path / "plan.html", **options)
        return Page((tmp_path / "plan.html").read_text(encoding="utf-8"))

    return write


def amounts(page, label):
    row = next(row for row in page.rows if row[0].startswith(label))
    return [float(cell.split()[0].replace(",", "")) for cell in row[1:] if cell]


def pictures(page):
    urls = [found.get("src") or found["srcset"] for tag, found in page.tags if tag in ("img", "source")]
    return [ElementTree.fromstring(base64.b64decode(url.split(",")[1])) for url in urls]


def test_the_page_gives_the_order_first_and_its_sums_add_up(report):
    solution = al.solve(paper_problem(50, 1, 0.15, 0.1))
    page = report(solution)
    sections = [found["id"] for tag, found in page.tags if tag == "section"]
    assert sections == ["order", "earnings", "gain", "mistakes", "assumptions"]
    assert [int(row[1]) for row in page.rows[1 : len(solution.plan) + 1]] == solution.plan.quantities.tolist()

    parts = [amounts(page, label)[0] for label in ("Sales", "Clearing", "Buying", "Fixed costs")]
    assert sum(parts) == pytest.approx(solution.evaluation.profit, abs=0.021)

    blind = al.solve(solution.problem, "static").evaluation.profit
    assert amounts(page, "Ignoring substitution")[-1] == pytest.approx(blind, abs=0.1)
    gain = float(re.search(r"should earn ([\d.]+) more", page.text)[1])
    assert gain == pytest.approx(solution.evaluation.profit - blind, abs=0.1)


def test_the_cost_of_each_mistake_is_the_newsvendors(report):
    def profits(mean):
        return 7 * np.cumsum(stats.poisson(mean).sf(np.arange(99))) - 2 * np.arange(1, 100)

    solution = al.solve(al.Problem(al.Market(40, al.Uniform(), 0.25), al.Catalog([0.5], 10, 5, 3)))
    page, ordered = report(solution), solution.plan.quantities[0]
    for label, mean in {"Fewer": 15, "More": 25, "Fussier": 15, "Less fussy": 25}.items():
        earned, best = profits(mean)[ordered - 1], profits(mean).max()
        assert amounts(page, label) == pytest.approx([earned, best, best - earned], abs=0.006)
    assert "no measurable difference" in page.text


def test_fixed_locations_bind_the_comparisons_too_and_survive_saving(report, tmp_path):
    problem = al.Problem(al.Market(40, al.Beta(2, 2), 0.1), al.Continuum(10, 5, 3))
    al.save(al.solve(problem, locations=[0.3]), tmp_path / "solution.json")
    page = report(al.load(tmp_path / "solution.json"))

    busier = al.Problem(al.Market(50, al.Beta(2, 2), 0.1), problem.products)
    best = al.theory.poisson_profit(busier, al.theory.window_share(busier.market, [0.3]))[0]
    assert amounts(page, "More")[1] == pytest.approx(best, abs=0.006)
    assert amounts(page, "Ignoring substitution") == amounts(page, "This order")[-4:]
    assert "fixed beforehand at 1 product," in page.text


def test_users_text_stays_text_and_nothing_is_fetched(report):
    problem, plan = AWKWARD_PLANS["awkward names"]
    names = [*AWKWARD_NAMES[:2], "防水\x00 <b>"]
    fit = fit_history(al.generate_history(problem.market, plan.locations, 10, names=names), tolerance=0.8)
    solution = as_solution(problem, al.Plan([1, 2], [9, 8]), note="<iframe>")
    page = report(solution, fit=fit, title="</title><script>")
    for text in [*AWKWARD_NAMES, "<iframe>", "</title><script>", "given, not estimated"]:
        assert text in page.text
    assert not {tag for tag, _ in page.tags} & {"script", "iframe"}
    addresses = [found[key] for _, found in page.tags for key in ("src", "srcset", "href") if key in found]
    assert all(address.startswith("data:") for address in addresses)
    drawn = ["".join(picture.itertext()) for picture in pictures(page)]
    assert len(drawn) == 8
    assert AWKWARD_NAMES[1] in drawn[0]
    assert "防水  <b>" in drawn[-1]


def test_an_empty_plan_says_why(report):
    solution = al.solve(paper_problem(5, 2, 0.1, 50))
    page = report(solution)
    assert solution.note
    assert f"Order nothing {solution.note}" in page.text
    assert "Chance of a loss" not in page.text


def test_limits_packs_and_items_left_out_are_shown(report):
    catalog = al.Catalog(
        [1, 2, 3], [10, 10, 4], 5, 3, names=["S", "M", "L"], pack_size=4, must_stock=[1, 0, 0]
    )
    problem = al.Problem(al.Market(60, al.Uniform(0, 4), 0.8), catalog, al.Limits(max_products=2, budget=90))
    page = report(al.solve(problem))
    for text in ["S must be stocked", "\N{MULTIPLICATION SIGN} 4", "Not ordered: L.", "sells for 4 to 10"]:
        assert text in page.text
    assert "Budget 90, of which this order uses 80." in page.text


@pytest.mark.parametrize("case", ["no shoppers", "one wide window", "a million shoppers", "tiny units"])
def test_awkward_plans_give_a_whole_page(case, report):
    solution = as_solution(*AWKWARD_PLANS[case])
    page = report(solution)
    assert amounts(page, "Expected profit")[0] == pytest.approx(solution.evaluation.profit, rel=2e-3, abs=0)
    assert not re.search(r"\b(nan|inf|None)\b", page.text)
    assert len(pictures(page)) == 6


def test_the_page_is_the_same_whatever_the_callers_matplotlib_settings(tmp_path):
    solution = al.solve(paper_problem(20, 2, 0.2, 5), "static")
    al.write_report(solution, tmp_path / "first.html")
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        al.write_report(solution, tmp_path / "second.html")
        assert matplotlib.rcParams["text.usetex"]
    assert (tmp_path / "first.html").read_bytes() == (tmp_path / "second.html").read_bytes()
    assert "made that way" in (tmp_path / "first.html").read_text(encoding="utf-8")
    assert not pyplot.get_fignums()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solution": al.Plan([], [])}, "solution must be an assortline.Solution"),
        ({"fit": "history.csv"}, "fit must be an assortline.Fit"),
        ({"title": 7}, "title must be text"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"path": "absent/plan.html"}, "the folder absent does not exist"),
    ],
)
def test_a_wrong_argument_is_named_and_the_old_page_is_kept(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (old := tmp_path / "plan.html").write_text("old")
    with pytest.raises(al.InputError, match=message):
        al.write_report(**{"solution": as_solution(*AWKWARD_PLANS["empty"]), "path": old} | options)
    assert old.read_text() == "old"
