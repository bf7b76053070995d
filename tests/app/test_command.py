import os
import socket
import sys

import pytest
from games import one_market


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = cli("app", "triopoly", "--port", port, "--no-browser")
    assert done.exit_code == 2
    assert f"port {port} is in use" in done.output


def test_a_missing_extra_gets_its_install_line(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "solara", None)
    done = cli("app", "triopoly", "--port", 0, "--no-browser")
    assert done.exit_code == 2
    assert "[app]" in done.output


def test_an_infeasible_game_is_refused_before_anything_is_served(cli):
    one_market([10, 10], cap=5, min_output=10).save("game.toml")
    done = cli("app", "game.toml", "--port", 0, "--no-browser")
    assert done.exit_code == 2
    assert "infeasible" in done.output
    assert "Serving" not in done.output
