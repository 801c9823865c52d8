"""The product widget."""

from math import comb, factorial

import pytest

from sigma_nb import Session
from sigma_nb.teaching import explore
from sigma_nb.teaching.exhibits import Exhibits


def sandwich(dimension, n, k):
    """Count the ways for j of the n summed indices to be among the k inner ones."""
    count = sum((-1) ** j * comb(k, j) * comb(dimension - k, n - j) for j in range(n + 1))
    return (-1) ** (n * k + n * (n - 1) // 2) * factorial(n) * count


@pytest.mark.parametrize("dimension", [2, 3, 4, 5, 10, 11])
def test_the_table_agrees_with_counting(dimension):
    table = Exhibits(dimension).sandwiches
    assert {key: str(value) for key, value in table.items()} == {key: str(sandwich(dimension, *key)) for key in table}


def test_symbolic_and_chiral_tables():
    assert str(Exhibits(None).sandwiches[1, 2]) == "-4 + Ten"
    chiral = Exhibits(10, chiral=True).sandwiches
    assert [str(chiral[key]) for key in [(1, 1), (2, 1), (3, 3), (4, 1), (5, 5)]] == ["8", "54", "48", "1008", "0"]


def test_the_controls_change_the_product_and_the_table():
    widget, session = explore(), Session(cache=False)
    assert session.run("Clear[Ten]; G[a,p]**G[p,f]").html() in widget.product.value
    table = widget.table.value
    widget.dimension.label, widget.left.value, widget.right.value, widget.shared.value = "10, chiral matrices", 3, 3, 2
    assert "S[a,p,q]**SB[p,q,f]" in widget.product.value
    assert session.run("Ten = 10; S[a,p,q]**SB[p,q,f]").html() in widget.product.value
    assert widget.table.value != table
    assert session.run("1008").html() in widget.table.value


def test_ranks_and_shared_indices_stay_possible():
    widget = explore()
    widget.left.value, widget.right.value, widget.shared.value = 5, 5, 5
    widget.dimension.label = "3"
    assert (widget.left.value, widget.right.value, widget.shared.value) == (3, 3, 3)
    assert "G[p,q,r]**G[p,q,r]" in widget.product.value


def test_a_long_product_is_shown_in_brackets():
    assert "1,546 terms" in Exhibits(10).product_html(5, 5, 0)


def test_a_page_without_a_kernel_still_shows_the_product():
    assert r"\Gamma" in explore()._repr_mimebundle_()["text/latex"]
