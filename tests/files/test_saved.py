import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import assortline as al
from saved_examples import EXAMPLES, PROBLEM, SOLUTION, TASTES

# Never write these again: they stand for the files that users already have.
VERSION_1 = Path(__file__).parent / "saved_v1"
BY_HAND = (VERSION_1 / "by_hand.toml").read_text()


def with_tastes(tastes):
    return al.Problem(al.Market(50, tastes, 0.1), al.Continuum(10, 5))


@pytest.mark.parametrize("name", EXAMPLES)
def test_what_is_saved_loads_back_whole(tmp_path, name):
    al.save(EXAMPLES[name], tmp_path / name)
    assert al.load(tmp_path / name) == EXAMPLES[name]


@pytest.mark.parametrize("name", EXAMPLES)
def test_files_of_version_1_still_open(name):
    assert al.load(VERSION_1 / name) == EXAMPLES[name]


def test_arrays_come_back_with_their_types_and_read_only():
    fit = al.load(VERSION_1 / "fit.json", al.Fit)
    assert (fit.observed_sales.dtype, fit.demand.dtype) == (np.int64, np.float64)
    assert not fit.demand.flags.writeable


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_problem_typed_by_hand_opens_however_it_was_saved(tmp_path, encoding, line_end):
    (tmp_path / "a.toml").write_text(BY_HAND.replace("catalog", "Catalog"), encoding, newline=line_end)
    catalog = al.Catalog(
        [38, 39], [90, 95], 45, names=["38 narrow", "39"], pack_size=[6, 1], must_stock=[0, 1]
    )
    market = al.Market(1200, stats.norm(39, 1.5), 0.75)
    assert al.load(tmp_path / "a.toml") == al.Problem(market, catalog, al.Limits(budget=20000))


@pytest.mark.parametrize(
    "tastes",
    [
        *TASTES.values(),
        al.Mixture([al.Mixture([al.Uniform(), stats.norm], [1, 2]), al.Beta(1, 2)], [1, 0]),
        stats.truncnorm(-1, np.inf, loc=np.float32(3)),
        stats.lognorm(s=0.5),
        stats.Normal(),
        stats.Normal(mu=3, sigma=2),
        stats.Uniform(a=1, b=4),
    ],
)
@pytest.mark.parametrize("name", ["a.toml", "a.json"])
def test_every_kind_of_tastes_gives_the_same_shares_after_loading(tmp_path, tastes, name):
    problem = with_tastes(tastes)
    al.save(problem, tmp_path / name)
    before, after = problem.market.preferences, al.load(tmp_path / name).market.preferences
    points = np.linspace(*before.support, 50)
    assert np.array_equal(after.cdf(points), before.cdf(points))


class Impostor(stats.rv_continuous):
    def _cdf(self, x):
        return x**2


class Wider(al.Uniform):
    pass


@pytest.mark.parametrize(
    ("obj", "name", "cause"),
    [
        (with_tastes(Impostor(a=0, b=1, name="uniform")()), "a.toml", "cannot be saved"),
        (with_tastes(stats.rv_histogram(([1, 2], [0, 1, 2]))), "a.toml", "cannot be saved"),
        (with_tastes(stats.truncate(stats.Normal(), 0, 1)), "a.toml", "cannot be saved"),
        (with_tastes(Wider()), "a.toml", "Wider cannot be saved"),
        (SOLUTION.plan, "a.json", "got a Plan"),
        (SOLUTION, "a.toml", r"a solution is saved as \.json"),
        (PROBLEM, "a.csv", r"\.toml or \.json"),
        ({1: SOLUTION}, "a.json", "name must be text"),
        ({"York": PROBLEM}, "a.json", "'York' must be an assortline.Solution"),
    ],
)
def test_what_cannot_be_saved_is_refused_and_the_old_file_kept(tmp_path, obj, name, cause):
    (tmp_path / name).write_text("old")
    with pytest.raises(al.InputError, match=cause):
        al.save(obj, tmp_path / name)
    assert (tmp_path / name).read_text() == "old"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("tolerance", "tolerence", "unknown key 'tolerence' in market; did you mean 'tolerance'"),
        ("[limits]", "[limit]", "did you mean 'limits'"),
        ("pack_size", "pack", r"in products.items\[1\]; did you mean 'pack_size'"),
        ("arrivals = 1_200", "", "market.arrivals is missing"),
        ("price = 90\n", "", r"products.items\[1\].price is missing"),
        ("1_200", '"many"', "market.arrivals must be a number; got 'many'"),
        ("1_200", "true", "market.arrivals must be a number"),
        ("1_200", "nan", "in market, arrivals must be a finite number"),
        ("0.75", "0,75", r"not valid TOML.*line 4"),
        ("pack_size = 6", "pack_size = 6.5", "pack_size must be a whole number"),
        ("location = 38", "location = 39", "duplicate at 39"),
        ('kind = "catalog"', "", "products.kind is missing; it is one of 'continuum', 'catalog'"),
        ('"norm"', '"normal"', "such as 'norm'"),
        ('"norm"', '"poisson"', "a continuous distribution"),
        ('"norm"', '"describe"', "a continuous distribution"),
        ('"norm"', '"gamma"', "gamma takes the parameters a, loc, scale"),
        ("scale = 1.5", "sd = 1.5", "one of loc, scale"),
        ("scale = 1.5", "scale = -1", "valid parameters"),
        ("[market]", "format_version = 2\nnovelty = 1\n[market]", "format version 2.*upgrade"),
    ],
)
def test_a_mistake_is_refused_with_its_file_and_place(tmp_path, old, new, cause):
    (tmp_path / "a.toml").write_text(BY_HAND.replace(old, new))
    with pytest.raises(al.InputError, match=rf"a\.toml: .*{cause}"):
        al.load(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda raw: b"", "empty"),
        (lambda raw: raw[: len(raw) // 2], "damaged"),
        (lambda raw: bytes(len(raw)), "damaged"),
        (lambda raw: raw.replace(b"time", b"t\xefme"), r"line \d+ is not UTF-8"),
        (lambda raw: raw.replace(b"2.75,", b""), "leftovers must have one entry for each"),
        (lambda raw: raw.replace(b'"lost"', b'"profit"'), "'profit' appears twice"),
        (lambda raw: b'{"locations": []}', "not a file that assortline saved"),
        (lambda raw: b'{"a":' * 100_000, "damaged"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, cause):
    (tmp_path / "a.json").write_bytes(damage((VERSION_1 / "solution.json").read_bytes()))
    with pytest.raises(al.InputError, match=cause):
        al.load(tmp_path / "a.json")


def test_a_missing_file_or_the_wrong_kind_is_named(tmp_path):
    with pytest.raises(al.InputError, match=r"cannot read .*a\.toml: no such file"):
        al.load(tmp_path / "a.toml")
    with pytest.raises(al.InputError, match="holds a fit, not a problem"):
        al.load(VERSION_1 / "fit.json", al.Problem)


def places(node):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


ODD_VALUES = [None, True, -1, 0, 10**400, 1e308, "", "nan", [], {}, [[]], [[1.0], [2.0]], [None], [1, "a"]]


@settings(max_examples=400)
@given(st.sampled_from([name for name in EXAMPLES if name.endswith("json")]), st.data())
def test_any_one_wrong_value_either_loads_or_is_refused_as_input(tmp_path_factory, name, data):
    document = json.loads((VERSION_1 / name).read_text("utf-8"))
    spots = list(places(document))
    node, key = spots[data.draw(st.integers(0, len(spots) - 1))]
    node[key] = data.draw(st.sampled_from(ODD_VALUES))
    path = tmp_path_factory.getbasetemp() / "altered.json"
    path.write_text(json.dumps(document))
    try:
        outcome = al.load(path)
    except al.InputError as error:
        outcome = error
    assert isinstance(outcome, type(EXAMPLES[name])) or str(outcome).startswith(f"{path}: ")


def test_a_table_is_not_called_a_damaged_file(tmp_path):
    (tmp_path / "sales.csv").write_text("size,sales\n38,4\n")
    with pytest.raises(al.InputError, match=r"sales\.csv is a table"):
        al.load(tmp_path / "sales.csv")
