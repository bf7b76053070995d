"""The lessons run, and their cells assert the numbers that their text gives."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

FOLDER = Path(__file__).parents[1] / "docs" / "lessons"
LESSONS = sorted(FOLDER.glob("*.ipynb"))
PUBLIC = {
    "gridnash.agents",
    "gridnash.network",
    "gridnash.simulation",
    "gridnash.simulation.figures",
}

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def names_used(source):
    """Yield (module, name) for each import, and for each use of ``figures.name``."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names):
                yield from ((alias.name, None) for alias in names)
            case ast.ImportFrom(module, names):
                yield from ((module, alias.name) for alias in names)
            case ast.Attribute(ast.Name("figures"), name):
                yield "gridnash.simulation.figures", name


def test_the_index_links_to_all_six():
    index = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert [f"({path.name})" in index for path in LESSONS] == [True] * 6


@each_lesson
def test_a_lesson_runs_and_draws_a_picture(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)  # the kernel then draws as it does for a reader
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(path, as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@each_lesson
def test_a_lesson_gives_no_answer_away_and_uses_only_public_names(path):
    cells = code_cells(nbformat.read(path, as_version=4))
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    for module, name in names_used("\n".join(cell.source for cell in cells)):
        if module.startswith("gridnash") and f"{module}.{name}" not in PUBLIC:
            assert module in PUBLIC
            assert name in import_module(module).__all__
