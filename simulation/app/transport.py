"""Mesa's reset, play and step buttons, wired to a session."""

from collections.abc import Callable

import solara
from mesa.visualization.solara_viz import ModelController
from mesa.visualization.utils import force_update

from .session import Session


class Remote:
    """What Mesa's controller takes for its model.

    To reset, the controller makes a new one, which has no session. So the last step of its play
    loop, which may still be due then, does not land on the game that has just been reset.
    """

    def __init__(self, session: Session | None = None) -> None:
        self._session = session

    @property
    def running(self) -> bool:
        return self._session is not None and self._session.running

    def step(self) -> None:
        if (session := self._session) is not None:
            session.step()

    def disconnect(self) -> None:
        self._session = None


@solara.component
def Transport(session: Session, running: bool, pause_ms: int) -> None:
    """Mesa's controller stays disabled once it has seen an ending, so each stretch gets its own."""
    resets = solara.use_reactive(0)

    def reset(_: Remote) -> None:
        session.reset()
        resets.value += 1
        force_update()

    stretch = f"{resets.value}-{running}"
    classes = ["gn-transport"] if running else ["gn-transport", "gn-ended"]
    # Solara skips a box whose children differ only in their keys, so the box changes too.
    with solara.Div(classes=classes, attributes={"data-stretch": stretch}):
        _Controller(session, pause_ms, reset).key(stretch)


@solara.component
def _Controller(session: Session, pause_ms: int, on_reset: Callable[[Remote], None]) -> None:
    def stop_playing_when_removed() -> Callable[[], None]:
        return remote.disconnect

    remote = solara.use_memo(lambda: Remote(session), [])
    solara.use_effect(stop_playing_when_removed, [])
    ModelController(
        solara.use_reactive(remote, on_change=on_reset),
        play_interval=solara.use_reactive(pause_ms),
        render_interval=solara.use_reactive(1),
        use_threads=solara.use_reactive(False),
    )
