"""Writes an output folder whole or not at all, and never over a user's own files."""

import json
import math
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...network.errors import InputError

SUMMARY = "summary.json"
_STAGING = ".gridnash-partial-"


def require_writable(folder: Path, kind: str) -> list[str]:
    """Refuse a folder unless it is new, empty or an earlier output; return that output's files."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing}: is a file, so the {kind} cannot be written to {folder}")
    if existing != folder or all(path.name.startswith(_STAGING) for path in folder.iterdir()):
        return []
    with suppress(OSError, ValueError, KeyError, TypeError):
        summary = json.loads((folder / SUMMARY).read_bytes())
        inside = folder.resolve()
        if summary["kind"] == kind:
            listed = [name for name in summary["files"] if (folder / name).is_file()]
            return [SUMMARY, *(n for n in listed if inside in (folder / n).resolve().parents)]
    raise InputError(f"{folder}: holds files that are not an earlier {kind}; choose another folder")


def publish(
    folder: Path, kind: str, summary: Mapping[str, Any], write: Callable[[Path], None]
) -> Path:
    """Have ``write`` fill a staging folder, add ``summary.json``, and move it all to ``folder``.

    The summary lists the files, so that the next output replaces just those.
    """
    earlier = require_writable(folder, kind)
    created = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    staging = Path(tempfile.mkdtemp(prefix=_STAGING, dir=folder))
    try:
        new = staging / "new"
        new.mkdir()
        write(new)
        files = sorted(p.relative_to(new).as_posix() for p in new.rglob("*") if p.is_file())
        for name in set(files).difference(earlier):
            if (folder / name).exists():
                raise InputError(
                    f"{folder / name}: is not part of the earlier {kind}; move it away"
                )
        text = to_json({**summary, "kind": kind, "files": files})
        (new / SUMMARY).write_text(text + "\n", encoding="utf-8")
        # The summary leaves first and arrives last, so a folder that has one is whole.
        _move_all(
            [(folder / name, staging / "old" / str(k)) for k, name in enumerate(earlier)]
            + [(new / name, folder / name) for name in [*files, SUMMARY]]
        )
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        leftovers = {(folder / name).parent for name in earlier} - {folder}
        for directory in [*leftovers, *([folder] if created else [])]:
            with suppress(OSError):
                directory.rmdir()  # only if it is empty
    return folder


def to_json(data: object) -> str:
    """Strict JSON, in which a number that is not finite is null."""
    return json.dumps(_finite(data), indent=2, ensure_ascii=False, allow_nan=False)


def _finite(data: object) -> object:
    if isinstance(data, Mapping):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or undo those made."""
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if target.exists() and not source.exists():
                target.replace(source)
        raise
