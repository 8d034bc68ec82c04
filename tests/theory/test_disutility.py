import math

import numpy as np
import pytest

import assortline as al
from assortline.theory import tolerance


@pytest.mark.parametrize(
    ("disutility", "expected"),
    [
        (4, 0.5),
        (lambda d: 4 * d, 0.5),
        (math.sqrt, 4),
        (np.square, math.sqrt(2)),
        (lambda d: 1 + d, 1),
        (lambda d: math.expm1(1e9 * d), 1e-9 * math.log(3)),
        (lambda d: math.log1p(d / 1e9), 1e9 * math.expm1(2)),
        (lambda d: d if d < 0.7 else math.inf, 0.7),
        (lambda d: min(d, 2) + max(d - 5, 0), 5),
    ],
)
def test_the_tolerance_is_the_last_distance_at_which_a_shopper_buys(disutility, expected):
    assert tolerance(12, 10, disutility) == pytest.approx(expected, rel=1e-12)


def test_it_broadcasts_and_serves_a_market():
    assert tolerance([[12], [14]], [10, 11], math.sqrt) == pytest.approx(np.array([[4, 1], [16, 9]]))
    assert tolerance(12, 10, [1, 4]).tolist() == [2, 0.5]
    assert al.Market(50, al.Uniform(), tolerance(12, 10, 20)).tolerance == 0.1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((10, 10), "surplus must be above price"),
        ((math.nan, 10), "surplus must be a finite number"),
        ((12, 10, 0), "slope above 0"),
        ((12, 10, "steep"), "disutility must be numbers"),
        (([12, 13], [1, 2, 3]), "matching shapes"),
        ((12, 10, lambda d: -d), "must increase"),
        ((12, 10, math.tanh), "never does"),
        ((12, 10, lambda d: 3 + d), "nobody buys"),
        ((12, 10, lambda d: 2 + d), "nobody buys"),
        ((12, 10, lambda d: math.nan), "finite number"),
        ((12, 10, lambda d: None), "must be a number"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(al.InputError, match=cause):
        tolerance(*arguments)
