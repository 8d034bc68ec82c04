import pickle

import numpy as np
import pytest

import assortline as al
from assortline.study.grid import Instance
from markets import paper_problem


def test_the_default_is_the_papers_grid():
    instances = al.Grid().instances()
    assert len(set(instances)) == len(al.Grid()) == 3_150
    assert instances[0].problem == paper_problem(20, 1, 0.15, 0.1, cost=4)
    assert instances[-1].problem == paper_problem(100, 10, 0.45, 20, cost=6)
    assert al.Grid().varied == ("arrivals", "gamma", "tolerance", "cost", "fixed_cost")


def test_values_may_come_in_any_form_and_order():
    grid = al.Grid(arrivals=np.array([50, 20, 50]), gamma=range(1, 3), cost=5)
    assert (grid.arrivals, grid.gamma, grid.cost) == ((20, 50), (1, 2), (5,))
    assert pickle.loads(pickle.dumps(grid)) == grid != al.Grid()


def test_the_nearest_instance_is_nearest_in_each_parameter():
    grid = al.Grid()
    nearest = grid.instances()[grid.nearest(Instance(60, 3.2, 9, cost=5, fixed_cost=4))]
    assert nearest == Instance(50, 3, 0.45, cost=5, fixed_cost=5)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"arrivals": []}, "arrivals must be a number, or a flat list of at least one"),
        ({"arrivals": [[1, 2]]}, "flat list"),
        ({"arrivals": [20, -1]}, "arrivals must be at least 0"),
        ({"gamma": [0, 1]}, "gamma must be above 0"),
        ({"tolerance": [0.1, np.nan]}, r"tolerance\[1\] must be a finite number"),
        ({"price": [6, 12]}, r"price must be above cost \(6\); got 6"),
        ({"salvage": [0, 4]}, "salvage must be below cost"),
        ({"cost": "5"}, "cost must be numbers"),
        ({"arrivals": range(1_000), "gamma": range(1, 100)}, "number of instances must be at most 1,000,000"),
    ],
)
def test_a_grid_with_a_bad_instance_is_refused_at_once(values, cause):
    with pytest.raises(al.InputError, match=cause):
        al.Grid(**values)


def test_a_saved_grid_loads_back_whole(tmp_path):
    grid = al.Grid(tolerance=[1 / 3, 0.1], salvage=-2, arrivals_cv=[0, 0.3])
    grid.write(tmp_path / "grid.toml")
    assert al.Grid.read(tmp_path / "grid.toml") == grid
    assert "format_version = 1" in (tmp_path / "grid.toml").read_text()


@pytest.mark.parametrize("heading", ["", 'kind = "grid"\r\nformat_version = 1\r\n'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_need_only_name_what_differs_from_the_paper(tmp_path, heading, encoding):
    (tmp_path / "grid.toml").write_bytes(f"{heading}price = [10, 12.5]\r\ngamma = 2\r\n".encode(encoding))
    assert al.Grid.read(tmp_path / "grid.toml") == al.Grid(price=[10, 12.5], gamma=2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gama = 2", "did you mean 'gamma'"),
        ("gamma = [1, true]", r"gamma\[1\] must be a number"),
        ("gamma = 1, 2", "not valid TOML"),
        ("price = 5", "price must be above cost"),
        ('kind = "grid"\nformat_version = 99', "upgrade"),
        ('kind = "problem"\nformat_version = 1', "kind"),
        (None, "No such file"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, text, cause):
    if text is not None:
        (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(al.InputError, match=f"mine.toml.*{cause}"):
        al.Grid.read(tmp_path / "mine.toml")
