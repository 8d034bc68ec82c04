import pickle

import numpy as np
import pytest

import assortline as al


def test_rows_are_sorted_and_labels_coded():
    days = np.array(["2025-03-02", "2025-03-01", "2025-03-01"], "datetime64[D]")
    history = al.History(days, [2, 2, 1], [5, 6, 7], [9, 9, 9], ["b", "b", "a"], names={1: "S"})
    assert history.store_names == ("a", "b")
    assert history.names == ("S", "2")
    assert history.period.tolist() == [0, 0, 1]
    assert history.sales.tolist() == [7, 6, 5]
    assert pickle.loads(pickle.dumps(history)) == history


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], [], []), "no rows"),
        (([1, 1], [40, 40], [1, 2]), "more than one row for item '40' in period 1"),
        (
            ([7], [40], [3], [2], ["Leeds"]),
            r"period 7 at store 'Leeds' must be at most its opening stock \(2\)",
        ),
        (([1], [40], [-1]), "at least 0"),
        (([1], [40], [1.5]), "whole number"),
        (([1], [np.nan], [1]), "finite"),
        (([1, np.nan], [40, 41], [1, 1]), "none missing"),
        (([1, None], [40, 41], [1, 1]), "none missing"),
        (([1], [40, 41], [1, 1]), "same length"),
        (([1], [40], [1], None, None, ["S", "M"]), "same length"),
    ],
)
def test_bad_columns_are_refused_by_name(arguments, message):
    with pytest.raises(al.InputError, match=message):
        al.History(*arguments)
