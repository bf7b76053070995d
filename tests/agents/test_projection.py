import numpy as np
import pytest

from gridnash.agents.fees.projection import _Binding
from gridnash.simulation import import_case, simulate


@pytest.mark.parametrize(("coupling", "remembered"), [(0.5, [3, 7]), (1, []), (1 - 1e-13, [])])
def test_lines_with_dependent_flows_are_not_remembered(coupling, remembered):
    binding = _Binding(periods=1)
    binding.remember(0, np.array([3, 7]), np.ones(2), np.array([[1, coupling], [coupling, 1]]))
    assert list(binding.lines(0)) == remembered


def test_a_grid_on_which_parallel_lines_bind_together():
    assert simulate(import_case("pglib:case60_c__api").scenario).status == "equilibrium"
