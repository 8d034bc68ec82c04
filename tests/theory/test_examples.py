import doctest

import pytest

import assortline as al


@pytest.mark.parametrize("name", al.theory.__all__)
def test_every_function_has_an_example_that_runs(name):
    (example,) = doctest.DocTestFinder().find(getattr(al.theory, name), globs={"al": al})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed
