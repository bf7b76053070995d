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
def Transport(session: Session, pause_ms: int) -> None:
    """Key it by ``session.restarts``: once the controller has seen an ending, it stays disabled."""

    def reset(_: Remote) -> None:
        session.reset()
        force_update()

    def stop_playing_when_closed() -> Callable[[], None]:
        return remote.disconnect

    remote = solara.use_memo(lambda: Remote(session), [])
    model = solara.use_reactive(remote, on_change=reset)
    solara.use_effect(stop_playing_when_closed, [])
    interval = solara.use_reactive(pause_ms)
    with solara.Div(classes=["gn-transport"]):
        ModelController(
            model,
            play_interval=interval,
            render_interval=solara.use_reactive(1),
            use_threads=solara.use_reactive(False),
        )
