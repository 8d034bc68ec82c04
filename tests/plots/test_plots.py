import io
import itertools

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy import stats

import assortline as al
from assortline.estimation.fitting import fit_history
from assortline.plots import canvas
from awkward_plans import AWKWARD_PLANS, as_solution
from markets import TIMING_PLAN, TIMING_PROBLEM
from pages import AWKWARD_NAMES

# Demand is Poisson(20) and profit is 9 * min(demand, 18) - 133.
NEWSVENDOR = al.Problem(al.Market(40, al.Uniform(), 0.25), al.Continuum(10, 7, 1, 25)), al.Plan([0.5], [18])


@pytest.fixture
def ax():
    return Figure(figsize=(6, 4), layout="constrained").add_subplot()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def labelled(ax, label):
    return next(each for each in [*ax.lines, *ax.collections, *ax.containers] if each.get_label() == label)


def test_the_assortment_shows_each_stocked_product_and_its_window(ax):
    al.plot_assortment(TIMING_PROBLEM, al.Plan([0.2, 0.4, 0.9], [12, 7, 0]), ax=ax)
    bars = [(bar.get_center()[0], bar.get_height()) for bar in labelled(ax, "Stock")]
    np.testing.assert_allclose(bars, [(0.2, 12), (0.4, 7)])
    windows = np.array(labelled(ax, "Window").get_segments())
    np.testing.assert_allclose(windows[:, :, 0], [(0.05, 0.35), (0.25, 0.55)])
    assert windows[0, 0, 1] != windows[1, 0, 1], "overlapping windows need lanes of their own"
    grey = labelled(ax, "Not covered").get_paths()[0]
    assert [grey.contains_point((x, 1)) for x in (0.02, 0.3, 0.9)] == [True, False, True]


def test_demand_matches_the_newsvendor_and_counts_every_shopper(ax):
    al.plot_demand(*NEWSVENDOR, ax=ax)
    sold = stats.poisson(20).sf(np.arange(18)).sum()
    assert [bar.get_width() for bar in ax.containers[0]] == pytest.approx([sold, 0, 20 - sold, 20])


def test_substitutes_are_told_apart_from_first_choices(ax):
    solution = as_solution(TIMING_PROBLEM, TIMING_PLAN)
    first, substituted, *others = (bar.get_width() for bar in al.plot_demand(solution, ax=ax).containers[0])
    simulated = al.simulate(TIMING_PROBLEM, TIMING_PLAN, 50_000).evaluation["dynamic"]
    assert substituted == pytest.approx(simulated.substitute_sales.sum(), abs=0.1)
    assert first + substituted + sum(others) == pytest.approx(50)


def test_profit_has_the_percentile_and_the_chance_of_a_loss_of_the_newsvendor(ax):
    al.plot_profit(*NEWSVENDOR, ax=ax)
    demand = stats.poisson(20)
    assert legend(ax)[1:] == [f"5th percentile {9 * demand.ppf(0.05) - 133:.2f}", "Chance of a loss 10%"]
    losses = sum(bar.get_height() for bar in ax.patches if to_hex(bar.get_facecolor()) == canvas.WARM)
    assert losses == pytest.approx(demand.cdf(14), abs=0.007)
    assert sum(bar.get_height() for bar in ax.patches) == pytest.approx(1)


def test_a_loss_never_seen_is_not_called_impossible(ax):
    al.plot_profit(TIMING_PROBLEM, TIMING_PLAN, seasons=150, ax=ax)
    assert legend(ax)[-1] == "Chance of a loss <2%"


def test_the_variety_curve_marks_its_highest_point(ax):
    curve = al.VarietyCurve(np.arange(1, 4), np.array([30, 42.5, 41]), np.zeros(3), (TIMING_PLAN,) * 3)
    assert al.plot_variety(curve, ax=ax) is ax
    assert ax.lines[0].get_xydata().tolist() == [[1, 30], [2, 42.5], [3, 41]]
    assert legend(ax) == ["Best: 2 products, 42.50"]


def test_a_fit_is_drawn_beside_its_sales(ax):
    history = al.generate_history(al.Market(30, al.Uniform(0, 4), 0.8), [1, 2, 3], 10, names=AWKWARD_NAMES)
    fit = fit_history(history, tolerance=0.8)
    assert al.plot_fit(fit, ax=ax) is ax
    assert [bar.get_height() for bar in labelled(ax, "Observed")] == fit.observed_sales.tolist()
    np.testing.assert_array_equal(labelled(ax, "Fitted").get_ydata(), fit.fitted_sales)
    ax.figure.draw_without_rendering()


@pytest.mark.parametrize("case", AWKWARD_PLANS)
def test_awkward_plans_draw_with_labels_that_do_not_collide(case):
    figure = Figure(figsize=(4, 10), layout="constrained")
    axes, solution = figure.subplots(3), as_solution(*AWKWARD_PLANS[case])
    assert al.plot_assortment(solution, ax=axes[0]) is axes[0]
    assert al.plot_demand(solution, ax=axes[1]) is axes[1]
    assert al.plot_profit(solution, seasons=50, ax=axes[2]) is axes[2]
    figure.draw_without_rendering()
    for ax in axes:
        boxes = [label.get_window_extent() for label in ax.get_xticklabels() if not label.get_rotation()]
        assert not any(left.overlaps(right) for left, right in itertools.pairwise(boxes))
        assert ax.get_legend() is None or ax.get_legend().get_window_extent().x1 <= figure.bbox.x1


def test_dollar_signs_in_a_name_are_not_read_as_mathematics(ax):
    al.plot_assortment(*AWKWARD_PLANS["awkward names"], ax=ax)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg := io.StringIO(), format="svg")
    assert f">{AWKWARD_NAMES[1]}</text>" in svg.getvalue()


def test_without_an_axis_each_picture_gets_a_new_figure():
    matplotlib.use("agg")
    first, second = al.plot_assortment(*NEWSVENDOR), al.plot_demand(*NEWSVENDOR)
    assert first.figure is not second.figure
    assert pyplot.gcf() is second.figure
    pyplot.close("all")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: al.plot_assortment(TIMING_PLAN), "subject must be an assortline.Solution"),
        (lambda: al.plot_demand(TIMING_PROBLEM), "plan must be an assortline.Plan"),
        (lambda: al.plot_profit(*NEWSVENDOR, seasons=0), "seasons must be at least 1"),
        (lambda: al.plot_assortment(*NEWSVENDOR, ax=Figure()), "ax must be one Matplotlib axis"),
        (lambda: al.plot_variety(TIMING_PROBLEM), "curve must be an assortline.VarietyCurve"),
        (lambda: al.plot_fit("history.csv"), "fit must be an assortline.Fit"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(al.InputError, match=message):
        call()
