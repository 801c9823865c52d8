"""Input that is legal, but is probably not what was meant."""

import pytest

from sigma_nb import Session, SigmaError

SETUP = "Declare[k, Vector]; Declare[{θ, χ}, Spinor[Upper]]; m = 2; X = G[a]; f[x_] := x**G[b]"


def run(text):
    session = Session(cache=False)
    session.run(SETUP)
    return session.run(text)


@pytest.mark.parametrize(
    "text, value, fix",
    [
        ("psi**G[a]", "psi G[a]", "Declare[psi, Spinor[Upper]]"),
        ("G[a]**(psi)", "psi G[a]", "Declare[psi, Spinor[Upper]]"),
        ("f[psi]", "psi G[b]", "Declare[psi, Spinor[Upper]]"),
        ("{G[a]**y, 1}", "{y G[a], 1}", "y has no value"),
        ("G5**G[a]", "G5 G[a]", "G5[]"),
        ("3**2", "6", "write ^ for a power"),
        ("m**2", "4", "write ^ for a power"),
        ("(k[a] k[a])**2", "2 k[a] k[a]", "write ^ for a power"),
        ("D = 4", "4", "Ten = 4"),
        ("D = 4 - 2 eps", "4 - 2 eps", "Ten = 4"),
        ("(D := 4; D)", "4", "Ten = 4"),
        ("(2 psi)**G[a]", "2 psi G[a]", "psi has no value"),
        ("Metric = -1", "-1", "Conventions[Metric -> MostlyMinus]"),
        ("Clifford = -1", "-1", "Conventions[Clifford -> -1]"),
        ("G[5]**G[a]**G[5] Eta[a,b] k[b]", None, "not γ5"),
    ],
)
def test_a_warning_names_the_fix_and_leaves_the_value(text, value, fix):
    result = run(text)
    assert value in (None, str(result))
    assert [fix in warning for warning in result.warnings] == [True]


@pytest.mark.parametrize(
    "text",
    [
        "θ**G[a]**χ",
        "X**X",
        "m**G[a]",
        "G[a]**G[a]**G[b]**G[b]",
        "y G[a]**G[b]",
        "f[G[c]]",
        "G[5]**G[6]",
        "k[0] G[5]",
        "D = Ten",
        "D = 1/(s - M^2)",
        "Metric = Eta[a,b] + k[a] k[b]",
        "Pi**G[a]",
        "Z = 0; Z**Z",
        "D = G[a]",
    ],
)
def test_innocent_input_is_left_in_peace(text):
    assert run(text).warnings == ()


def test_a_warning_belongs_to_its_statement():
    session = Session(cache=False)
    first, second = session.statements("x = 3**2;\nx")
    assert (len(first.warnings), second.warnings, second.result.warnings) == (1, (), ())


def test_gamma_five_in_four_dimensions_is_an_error_with_the_fix():
    with pytest.raises(SigmaError, match=r"G5\[\]"):
        run("Ten = 4; G[5]**G[a]")


def test_the_gamma_five_that_is_advised_is_one():
    assert str(run("Ten = 4; G5 = -I G[0,1,2,3]; {G5**G5, G5**G[a] + G[a]**G5 == 0}")) == "{1, True}"


def test_the_command_line_warns_on_stderr(command):
    status, lines, err = command("run", "-", stdin="3**2\n")
    assert (status, lines) == (0, ["6"])
    assert "warning" in err.lower() and "write ^" in err


def test_a_notebook_shows_the_warning_above_the_result(kernel):
    warning, result = kernel.sigma("3**2").texts
    assert warning.startswith("Warning: ** between two scalars")
    assert result == "6"
