import json
from pathlib import Path

import pytest

import assortline as al
from markets import REFERENCE_PLANS
from terminal import SALES, STORES, data, printed, run


@pytest.mark.parametrize(("substitution", "column"), [("static", 2), ("dynamic", 3), ("controlled", 4)])
def test_an_order_in_flags_scores_its_exact_value(substitution, column):
    al.save(REFERENCE_PLANS[0][0], "a.toml")
    result = data(
        f"evaluate a.toml --locations 0.7,0.3,0.5 --quantities 5,5,7 "
        f"--substitution {substitution} --abs-error 0.002"
    )
    assert result["quantities"] == [5, 7, 5]
    assert result["profit"] == pytest.approx(REFERENCE_PLANS[0][column], abs=0.01)


def test_the_buyers_order_stands_beside_the_one_that_plan_gives():
    result, ours = data(f"evaluate {SALES} --order my-order.csv"), data(f"plan {SALES}")
    assert result["quantities"] == al.read_plan("my-order.csv").quantities.tolist()
    assert result["recommended"]["quantities"] == ours["quantities"]
    assert result["gain"] == result["recommended"]["profit"] - result["profit"] > 0
    out = printed(f"evaluate {SALES} --order my-order.csv")
    assert f"should earn {result['gain']:,.0f} more" in out
    assert out.split("Recommended")[1].count("Trail 40") == 1


@pytest.mark.parametrize("name", ["order.csv", "order.xlsx", "order.json"])
def test_our_own_order_reads_back_with_nothing_to_gain(name):
    al.save(REFERENCE_PLANS[1][0], "a.toml")
    printed(f"plan a.toml --out {name}")
    assert data(f"evaluate a.toml --order {name}")["gain"] == 0
    assert "earn the same" in printed(f"evaluate a.toml --order {name}")


def test_an_order_that_breaks_the_rules_is_scored_with_a_warning():
    catalog = al.Catalog([0.3, 0.5], 10, 5, names=["S", "M"], pack_size=2, must_stock=[True, False])
    al.save(al.Problem(REFERENCE_PLANS[0][0].market, catalog), "a.toml")
    status, _, err = run("evaluate a.toml --locations M --quantities 9 --budget 20")
    assert status == 0
    assert all(part in err for part in ("exceeds --budget (45 against 20)", "whole packs", "must be stocked"))


def test_a_chains_orders_are_scored_store_by_store():
    Path("mine.csv").write_text(
        "store,size,quantity\nBRISTOL,40,100\nCardiff,40,50\nDurham,99,1\nYork,40,1\n"
    )
    status, out, _ = run(f"evaluate {STORES} --order mine.csv --json")
    result = json.loads(out)
    assert (status, list(result["stores"])) == (3, ["Bristol", "Cardiff"])
    assert sorted(result["failures"]) == ["Aberdeen", "Durham", "York"]
    assert result["stores"]["Bristol"]["quantities"] == [100]
    assert result["gain"] == sum(each["gain"] for each in result["stores"].values()) > 0
