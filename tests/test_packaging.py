"""An editable install hides what a wheel would leave out."""

import configparser
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = ["agents", "network", "runs", "simulation"]


def test_setup_lists_every_package():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    found = {
        ".".join(["gridnash", *path.parent.relative_to(ROOT).parts])
        for layer in LAYERS
        for path in (ROOT / layer).rglob("__init__.py")
    }
    assert set(setup["options"]["packages"].split()) == found


@pytest.mark.parametrize("package", ["agents", "network", "simulation", "simulation.figures"])
def test_every_public_name_imports_and_is_documented(package):
    module = import_module(f"gridnash.{package}")
    assert module.__all__
    assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
