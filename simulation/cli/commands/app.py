"""``gridnash app``."""

from contextlib import suppress
from typing import Annotated

import typer

from .. import options
from ..console import console


def command(
    scenario: options.ScenarioArgument = "paper",
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")
    ] = 8765,
    host: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="0.0.0.0 lets in anyone who can reach this machine."),
    ] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Watch a game live in the browser, change it, or play a firm. Needs the app extra."""
    import threading
    import webbrowser

    from ...app.server import serve
    from ...scenario.loading import load

    def announce(address: str) -> None:
        console().print(f"Serving at {address} (Ctrl-C stops it)")
        if browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(load(scenario), host, port, announce)
