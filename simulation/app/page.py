"""The page. Solara runs it once for each browser tab, so each tab has its own session."""

import solara
from mesa.visualization.utils import force_update, update_counter

from ..scenario.loading import load_builtin
from . import display
from .markup import TEMPLATES
from .scene import Scene
from .session import Session
from .sidebar import SPEEDS, Sidebar, redrawing
from .transport import Transport
from .widgets import Slider

#: The game that a new tab opens. Solara finds ``Page`` by name, so it cannot be an argument.
opening = load_builtin("paper")

_STYLE = (TEMPLATES / "app.css").read_text(encoding="utf-8")


@solara.component
def Page() -> None:
    update_counter.get()
    session = solara.use_memo(lambda: Session(opening), [])
    speed = solara.use_reactive("Normal")
    scene = session.scene
    solara.use_effect(session.look_ahead, [scene])  # runs once the page has been sent
    solara.Style(_STYLE)
    with solara.Div(classes=["gn-app"]):
        Sidebar(session, scene.settings, session.refusals, speed)
        with solara.Div(classes=["gn-main"]):
            with solara.Div(classes=["gn-toolbar"]):
                Transport(session, not scene.ended, SPEEDS[speed.value])
                _scrubbers(session, scene)
            with solara.Div():
                solara.HTML(unsafe_innerHTML=display.headline(scene), classes=["gn-headline"])
                if scene.problems:
                    _problems(session, scene)
            solara.HTML(unsafe_innerHTML=display.pictures(scene), classes=["gn-pictures"])


@solara.component
def Layout(children: list[solara.Element]) -> None:
    """In place of Solara's own frame, which has an app bar and a drawer."""
    solara.Div(children=children)


def _problems(session: Session, scene: Scene) -> None:
    def dismiss() -> None:
        session.dismiss_problems()
        force_update()

    with solara.Div(classes=["gn-problems"]):
        solara.HTML(unsafe_innerHTML=display.problems(scene))
        solara.Button("Dismiss", on_click=dismiss)


def _scrubbers(session: Session, scene: Scene) -> None:
    Slider(
        label="Round",
        value=scene.round,
        low=scene.frames[0].round,
        high=scene.frames[-1].round,
        live=True,
        event_slide=redrawing(session.show_round),
    ).key("round")
    scenario = scene.settings.base
    if scenario.periods > 1:
        Slider(
            label="Hour" if scenario.step_hours == 1 else "Period",
            value=scene.period,
            low=1,
            high=scenario.periods,
            live=True,
            event_slide=redrawing(session.show_period),
        ).key("period")
