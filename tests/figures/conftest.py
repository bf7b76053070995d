import pytest

from gridnash.simulation import load, simulate


@pytest.fixture(scope="package")
def paper():
    return simulate(load("paper"))


@pytest.fixture(scope="package")
def capped():
    return simulate(load("capped-duopoly"))
