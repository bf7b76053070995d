"""The files that a user can take away."""

import shutil
import tempfile
import threading
from pathlib import Path

from .scene import Scene

_DRAWING = threading.Lock()  # matplotlib's text parser is shared by all threads


def scenario_file(scene: Scene) -> bytes:
    """The game on view, with its levers and behaviours written in."""
    return scene.frame.result.scenario.to_toml().encode()


def results_archive(scene: Scene) -> bytes:
    """The result folder of the round on view, zipped."""
    with _DRAWING, tempfile.TemporaryDirectory() as scratch:
        folder = scene.frame.result.save(Path(scratch, "results"))
        return Path(shutil.make_archive(str(folder), "zip", scratch, folder.name)).read_bytes()
