"""Every sign that comes from the signature follows the session's `Convention`, in the engine and in `==`."""

import explicit
import numpy as np
import products
import pytest
from seeds import seeded, session_in

from sigma_nb import Session, SigmaError
from sigma_nb.algebra.model.conventions import Convention, Metric

MOSTLY_MINUS = Convention(Metric.MOSTLY_MINUS)


def world_of(convention, dimension):
    world = products.world(dimension)
    timelike = {Metric.MOSTLY_PLUS: (0,), Metric.MOSTLY_MINUS: tuple(range(1, dimension)), Metric.EUCLIDEAN: ()}
    world.timelike = timelike[convention.metric]
    world.orientation, world.chirality = convention.orientation, convention.chirality
    return world


@seeded(200)
def test_dirac_products_in_any_convention(random):
    dimension = random.randint(2, 6)
    convention = Convention(random.choice(list(Metric)), 1, random.choice((1, -1)), random.choice((1, -1)))
    tensors = random.choice(([], ["K"], ["Epsilon"], ["Epsilon", "Epsilon"], ["Epsilon", "B"]))
    text, free = products.chain(random, dimension, True, tensors, random.random() < 0.3, most_free=5, components=0.2)
    session = session_in(dimension)
    session.state.convention = convention
    result = session.run(f"Z = {text}")
    for printed in dict.fromkeys(map(str, [result, session.run("Z //. Rule1")])):
        for values in products.components(random, free, str(result), dimension):
            difference = explicit.difference(text, printed, world_of(convention, dimension), values)
            assert not np.any(difference), (convention, text, values)
        assert session.run(f"Z == ({printed})"), (convention, text)


@pytest.mark.parametrize("metric, signs", [("MostlyPlus", "-++"), ("MostlyMinus", "+--"), ("Euclidean", "+++")])
@pytest.mark.parametrize("orientation", [1, -1])
def test_explicit_components_use_the_convention(metric, signs, orientation):
    session = session_in(3)
    session.state.convention = Convention(Metric(metric), orientation=orientation)
    square = "".join(f"{sign} K[{axis}]^2" for axis, sign in enumerate(signs))
    assert session.run(f"K[a] K[a] == 0 {square}")
    assert not session.run(f"K[a] K[a] == -(0 {square})")
    raised = orientation * (-1) ** signs[1:].count("-")
    assert session.run(f"Epsilon[0,a,b] K[a] P[b] == {raised} (K[1] P[2] - K[2] P[1])")


def test_the_cache_keeps_conventions_apart(tmp_path):
    text, results = "Ten = 4; Epsilon[a,b,c,d] Epsilon[a,b,c,d] G[0]**G[e]**G[e]**G[0]**G[1]**G[1] Eta[0,0]", []
    for convention in (Convention(), MOSTLY_MINUS, Convention()):
        session = Session(cache=tmp_path)
        session.state.convention = convention
        results.append(str(session.run(text)))
    assert results == ["-96", "96", "-96"]


def test_a_value_remembers_the_convention_that_it_used():
    session = Session(cache=False)
    session.run("Ten = 4; x = G[0]**G[0]**G[a]; y = G[a]**G[b]")
    session.state.convention = MOSTLY_MINUS
    assert str(session.run("y")) == "Eta[a,b] + G[a,b]"
    with pytest.raises(SigmaError, match="other conventions"):
        session.run("2 x")


def test_chiral_matrices_are_refused_in_another_convention():
    session = Session(cache=False)
    session.state.convention = MOSTLY_MINUS
    with pytest.raises(SigmaError, match="default conventions"):
        session.run("S[a]")
