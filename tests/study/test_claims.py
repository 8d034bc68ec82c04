"""Verdicts and headlines, on made-up rows whose answers are known."""

import pytest

import assortline as al
from assortline.study.row import Outcome, Row

ONE = {"arrivals": 50, "gamma": 2, "tolerance": 0.2, "cost": 5, "fixed_cost": 1}
APART = [0.3, 0.7]


def made_up(varied, **columns):
    """A study of a grid with a bound of 100 throughout, and the given profits and locations."""
    grid = al.Grid(**ONE | varied)

    def outcome(method, at):
        locations = columns.get(f"{method}_at", [APART] * len(grid))[at]
        return Outcome(
            al.Plan(locations, [1] * len(locations)), columns.get(method, [99] * len(grid))[at], 0, 1
        )

    rows = [
        Row(instance, *(outcome(method, at) for method in ("h1", "h2", "direct")), 90, 100, 110)
        for at, instance in enumerate(grid.instances())
    ]
    return al.Study(grid, tuple(rows), 0, 1)


def claim(study, statement):
    (found,) = (each for each in study.claims if statement in each.statement)
    return found


@pytest.mark.parametrize(
    ("profits", "verdict", "agreeing"),
    [
        ([90, 91, 92, 90, 91, 90.99], "holds", 4),
        ([90, 93, 96, 90, 89, 92], "holds on average", 3),
        ([90, 89, 96, 90, 89, 92], "holds in part", 2),
        ([90, 89, 88, 90, 91, 90], "fails", 1),
        ([90] * 6, "not seen", 4),
    ],
)
def test_a_trend_is_judged_by_its_steps_and_its_means(profits, verdict, agreeing):
    study = made_up({"arrivals": [20, 50], "gamma": [1, 2, 3]}, h1=profits)
    found = claim(study, "H1's gap falls with gamma")
    assert (found.verdict, found.agreeing, found.cases) == (verdict, agreeing, 4)


def test_the_evidence_gives_the_means_and_the_worst_step():
    study = made_up({"arrivals": [20, 50], "cost": [4, 5]}, h2=[99, 95, 97, 98])
    assert claim(study, "H2's gap rises with cost").evidence == (
        "Means: 2.00%, 3.50%. Worst: from 3.00% at arrivals 50, cost 4 to 2.00% at cost 5."
    )


def test_a_parameter_that_is_not_varied_gives_no_trend():
    assert not [each for each in made_up({"gamma": [1, 2]}).claims if "with cost" in each.statement]


@pytest.mark.parametrize(
    ("statement", "method", "agrees", "contradicts"),
    [
        ("H2 plan has at least as many products", "h2", APART, [0.5]),
        ("H1's products are 2L apart", "h1", [0.1, 0.5, 0.9], [0.1, 0.5, 0.8]),
        ("H2 plan often has products under 2L", "h2", [0.31, 0.69], APART),
        ("H2 plan gives more choice", "h2", [0.4, 0.6], [0.1, 0.2, 0.8, 0.9]),
        ("direct plan has its products closer", "direct", [0.2, 0.45, 0.55, 0.8], [0.2, 0.35, 0.65, 0.8]),
        ("H1 plan can leave out the most popular", "h1", APART, [0.11, 0.51]),
    ],
)
def test_a_claim_about_plans_can_hold_and_can_fail(statement, method, agrees, contradicts):
    assert claim(made_up({}, **{f"{method}_at": [agrees]}), statement).verdict == "holds"
    assert claim(made_up({}, **{f"{method}_at": [contradicts]}), statement).verdict in ("fails", "not seen")


def test_one_exception_fails_a_claim_of_always():
    study = made_up({"tolerance": [0.15, 0.2, 0.4]}, h2=[98, 98, 98])
    found = claim(study, "H1 beats H2 only where")
    assert (found.verdict, found.agreeing, found.evidence) == ("fails", 2, "Exception: tolerance 0.4.")


def test_the_summary_counts_and_averages_the_rows():
    study = made_up(
        {"gamma": [1, 2, 3, 4]}, h1=[98, 98, 98, 98], h2=[98.01, 99, 99, 96], direct=[99, 99, 98, 100]
    )
    assert study.summary == pytest.approx(
        {
            "h1_gap": 0.02,
            "h2_gap": 0.019975,
            "direct_gap": 0.01,
            "proven_gap": 0.1,
            "same": 1,
            "h2_better": 2,
            "h1_better": 1,
            "direct_better": 2,
            "direct_worse": 1,
            "unprofitable": 0,
        }
    )
