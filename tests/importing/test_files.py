import contextlib

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gridnash.network.errors import InputError
from gridnash.simulation import import_case, load

reusing_fixtures = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.fixture
def file(tmp_path, ppc, as_matlab):
    path = tmp_path / "case.m"
    path.write_text(as_matlab(ppc))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_cell_arrays(file, ppc, encoding):
    text = f"% Réseau… 1 = 2\n{file.read_text()}mpc.bus_name = {{\n'Åre %';\n'b]'\n}};"
    file.write_text(text, encoding=encoding, newline="\r\n")
    assert import_case(file).scenario == import_case(ppc).scenario


@pytest.mark.parametrize(
    ("outputs", "prefix"), [("[baseMVA, bus, gen, branch, areas, gencost]", ""), ("grid", "grid.")]
)
def test_version_one_and_other_struct_names(file, ppc, outputs, prefix):
    file.write_text(file.read_text().replace("mpc =", f"{outputs} =").replace("mpc.", prefix))
    assert import_case(file).scenario == import_case(ppc).scenario


def test_an_unknown_conversion_is_not_ignored(file):
    file.write_text(file.read_text() + "mpc.bus(:, 3) = to_mw(mpc.bus(:, 3));")
    with pytest.raises(InputError, match=r"case\.m: line 22: .*'to_mw'"):
        import_case(file)


@reusing_fixtures
@given(
    st.lists(st.integers(0, 10**9), min_size=3, max_size=3, unique=True), st.permutations(range(3))
)
def test_bus_numbers_are_labels(file, ppc, as_matlab, labels, order):
    label = dict(zip((30, 10, 20), labels, strict=True))
    tables = {name: table.copy() for name, table in ppc.items()}
    for name, columns in ("bus", [0]), ("gen", [0]), ("branch", [0, 1]):
        tables[name][:, columns] = np.vectorize(label.get)(tables[name][:, columns])
    file.write_text(as_matlab(tables | {"bus": tables["bus"][order]}))
    scenario = import_case(file, profile="flat", reference_price=40).scenario
    a, b, c = map(str, labels)
    assert scenario.line_names == (f"{a}-{b}", f"{b}-{c}", f"{a}-{c}")
    assert {m.node: m.slope for m in scenario.markets} == pytest.approx({b: 100 / 40, c: 100 / 60})
    assert [unit.node for unit in scenario.units] == [a, b]


@settings(reusing_fixtures, max_examples=200)
@given(st.data())
def test_a_damaged_file_gives_a_game_or_a_refusal(file, ppc, as_matlab, data):
    text = as_matlab(ppc) + "if 1\nmpc.bus(:, 3) = mpc.bus(:, 3) / 2;\nend\n"
    start = data.draw(st.integers(0, len(text)))
    junk = st.sampled_from([*"[](){}';:,=%-^\n0", "Inf", "NaN", "e300", "end", "..."]) | st.text(
        max_size=3
    )
    end = start + data.draw(st.sampled_from([0, 1, 3, 30]))
    file.write_bytes((text[:start] + data.draw(junk) + text[end:]).encode())
    with contextlib.suppress(InputError):
        imported = import_case(file, periods=2)
        imported.save(file.with_suffix(".toml"), overwrite=True)
        assert load(file.with_suffix(".toml")) == imported.scenario


def test_the_command_writes_the_game_with_its_notes(cli, file):
    done = cli("import", file, "--firms", 2, "--line-scale", 100, "--out", "games/game.toml")
    assert done.exit_code == 0
    assert "No line can congest" in done.output
    written = file.parent / "games/game.toml"
    assert "# - No line can congest" in written.read_text()
    assert load(written) == import_case(file, firms=2, line_scale=100).scenario


def test_the_command_has_the_defaults_of_the_function(cli, file):
    cli("import", file)
    assert file.with_suffix(".toml").read_text() == import_case(file).to_toml()


def test_nothing_is_overwritten_unasked(cli, file):
    game, source = file.with_suffix(".toml"), file.read_text()
    game.write_text("mine")
    assert cli("import", file).exit_code == 2
    with pytest.raises(InputError, match="already exists"):
        import_case(file).save(game)
    assert cli("import", file, "--out", file, "--overwrite").exit_code == 2
    assert (game.read_text(), file.read_text()) == ("mine", source)
    assert cli("import", file, "--overwrite").exit_code == 0
    assert load(game).name == "case"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "No such file"), (b"", "no table named bus"), (b"MATLAB 5.0\0", "not a text file")],
)
def test_what_is_not_a_case_is_refused(cli, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "x.m").write_bytes(content)
    done = cli("import", "x.m")
    assert done.exit_code == 2
    assert cause in done.output
    assert not (tmp_path / "x.toml").exists()
