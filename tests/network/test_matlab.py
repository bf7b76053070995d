"""Expected values follow MATLAB's documented rules."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridnash.network.matpower.script import read_fields
from gridnash.network.matpower.statements import MatlabError

START = "mpc.x = [1 2 3; 4 5 6];\n"


def x_after(code):
    value = read_fields(START + code)["x"]
    if isinstance(value, MatlabError):
        raise value
    return value.tolist()


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("[1 -2]", [[1, -2]]),
        ("[1 - 2]", [[-1]]),
        ("[1-2, 1- 2 +3]", [[-1, -1, 3]]),
        ("[pi (2) (1 -2)]", [[math.pi, 2, -1]]),
        ("[50/2 -50/2 135/sqrt(9)]", [[25, -25, 45]]),
        ("[1d2 .5 5. 1E-1 -Inf]", [[100, 0.5, 5, 0.1, -math.inf]]),
        ("[1 2 ... rest; ignored\n 3]", [[1, 2, 3]]),
        ("[1 2 % it's [odd];\n% 9 9\n 3 4;;]", [[1, 2], [3, 4]]),
        ("[-2^2, 2^-1, 2^3^2, 8/2/2, 1+2*3]", [[-4, 0.5, 64, 2, 7]]),
        ("1./[2 4]", [[0.5, 0.25]]),
        ("[1:2+1; 5:-2:0]", [[1, 2, 3], [5, 3, 1]]),
        ("[1 2]' * 2", [[2], [4]]),
        ("mpc.x(end, [1 end])", [[4, 6]]),
        ("[mpc.x; ones(1, size(mpc.x, 2))]", [[1, 2, 3], [4, 5, 6], [1, 1, 1]]),
    ],
)
def test_expressions(expression, value):
    assert x_after(f"mpc.x = {expression};") == value


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ("mpc.x(:, [1 3]) = mpc.x(:, [1, 3]) * 10;", [[10, 2, 30], [40, 5, 60]]),
        ("mpc.x(mpc.x(:, 1) >= 4, 2) = 0;", [[1, 2, 3], [4, 0, 6]]),
        ("k = find(mpc.x(:, 1) == 1); mpc.x(k(end), :) = []", [[4, 5, 6]]),
        ("y = mpc.x; y(1, 1) = 0;", [[1, 2, 3], [4, 5, 6]]),
        ("define_constants; mpc.x = [PD ANGMIN RAMP_10];", [[3, 12, 18]]),
        ("[~, ~, ~, ~, first, second] = idx_bus; mpc.x = [first second];", [[1, 2]]),
        ("if 0, mpc.x = 1; elseif 1, mpc.x = 2; else mpc.x = 3; end", [[2]]),
        ("if 0\n for k = 1:2\n odd(k)\n end\n else\n mpc.x = 3;\n end", [[3]]),
        ("mpc.x = 1;\n%{\nmpc.x = 2;\n%}\n", [[1]]),
        ("mpc.x = 1; return; mpc.x = 2;", [[1]]),
        ("mpc.names = {'a;%]'; 'it''s}'}; mpc.x = 1;", [[1]]),
    ],
)
def test_statements(code, value):
    assert x_after(code) == value


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("mpc = scale_load(2, mpc);", "scale_load"),
        ("mpc.x = rescale(mpc.x);", "'rescale' is not"),
        ("k = lookup(1); mpc.x = mpc.x / k;", "'lookup' is not"),
        ("for k = 1:2, mpc.x(k, 1) = 0; end", "'for' is not supported"),
        ("eval('mpc.x(:, 1) = 0');", "text as code"),
        ("said = evalc('mpc.x(:, 1) = 0');", "text as code"),
        ("mpc.x(:, 1) *= 2;", "did not expect"),
        ("mpc.x = mpc.x * mpc.x';", "matrix algebra"),
        ("mpc.x(3, 1) = 1;", "from 1 to 2"),
        ("mpc.x(:, 1) = [1 2 3];", "differ in size"),
        ("mpc.x = [1 2; 3];", "row 2 has 1 columns"),
        ("mpc.x = [1 2; 3 4.5.6];", "row 2"),
        ("mpc.x = [1 2; 3 4", "cut short"),
        ("mpc.x = 1:1e12;", "more than"),
        ("mpc.x = (1:1e6)' + (1:1e6);", "more than"),
        pytest.param(f"mpc.x = {'(' * 999}1{')' * 999};", "recursion", id="deep"),
    ],
)
def test_what_cannot_be_followed_is_refused_with_its_line(code, cause):
    with pytest.raises(MatlabError, match=f"line 2: .*{cause}"):
        x_after(code)


@given(st.data())
def test_a_table_reads_the_same_however_it_is_laid_out(data):
    width = data.draw(st.integers(1, 4))
    row = st.lists(st.floats(allow_nan=False), min_size=width, max_size=width)
    table = data.draw(st.lists(row, min_size=1, max_size=4))
    gaps = st.sampled_from([" ", "\t", ",", " , ", " ... more\n"])
    ends = st.sampled_from([";", "\n", ";\r\n", "\r", "; % ünï ]'\n", "\n%{\n1\n%}\n"])
    forms = st.sampled_from(["{!r}", "{:+.17e}", "({!r})"])
    text = "".join(
        data.draw(gaps).join(data.draw(forms).format(entry) for entry in row) + data.draw(ends)
        for row in table
    )
    assert x_after(f"mpc.x = [{text}];") == table


@given(
    st.recursive(
        st.integers(1, 9).map(str),
        lambda inner: st.one_of(
            inner.map("({})".format),
            inner.map("-{}".format),
            st.tuples(inner, st.sampled_from(["+", "-", "*", " - ", " * "]), inner).map("".join),
        ),
        max_leaves=10,
    )
)
def test_arithmetic_agrees_with_pythons(expression):
    assert np.squeeze(x_after(f"mpc.x = {expression};")) == eval(expression)
