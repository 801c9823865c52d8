"""The catalogue: its entries, search and typesetting, and taking an entry into a cell."""

import re

import pytest
from dialogue import table
from jupyter_support import WIDGET
from places import ROOT

from sigma_nb import Session, SigmaError
from sigma_nb.language.catalogue.entries import entries, search
from sigma_nb.render.as_typed import as_written
from sigma_nb.render.latex import Latex
from sigma_nb.render.mathml import MathML
from sigma_nb.render.unicode import Unicode


def ids(query):
    return [entry.id for entry in search(query)]


def test_the_entries_are_the_papers_table_corrected():
    rows = table("paper-identities")
    assert [(entry.id, entry.identity, entry.printed or entry.identity) for entry in entries()] == [
        (row["id"], row["corrected"] or row["as_printed"], row["as_printed"]) for row in rows
    ]
    assert ids("misprint") == [row["id"] for row in rows if row["verdict"] != "true"]


def test_the_page_of_misprints_has_each_one():
    page = (ROOT / "docs" / "misprints.md").read_text(encoding="utf-8")
    for entry in search("misprint"):
        section = page.split(f"## {entry.id}\n")[1].split("\n## ")[0]
        assert entry.printed in section and f"> {entry.identity}\nTrue" in section


def test_search():
    assert ids("Fierz") == [f"fierz-{n}" for n in range(1, 20)]
    assert ids(" fierz-1 ") == ["fierz-1"]
    assert ids("fierz S[a, b, c]") == ["fierz-5", "fierz-6", "fierz-15"]
    assert ids("trace SB[_,_,_]") == ["trace-3"]
    assert ids(r"dirac Delta[\[Alpha],γ]") == ["dirac"]
    assert ids(".*") == [] and len(ids("")) == 138


@pytest.mark.parametrize("query", ["S[a]**SB[b]", "S[m] ** SB[n]", "σ[μ]**σ̄[ν]"])
def test_a_product_is_found_as_it_is_typed(query):
    assert {"dirac", "table-1", "nwse-1"} <= set(ids(query))
    assert "product-44" not in ids(query)  # there the index is summed


@pytest.mark.parametrize(
    ("query", "same"),
    [
        ("σ", ""),
        ("sigma matrices", ""),
        ("duality", "dual"),
        ("Dualities", "dual"),
        ("traces", "trace"),
        ("Fierz identities", "fierz"),
        ("products", "product"),
        ("Clifford algebra", "dirac"),
        ("errata", "misprint"),
        ("η", "Eta"),
        ("σ̄", "SB["),
        ("Tr[S[a]**SB[b]]", "trace-1"),
        ("trace S[m,n,k]", "trace-3"),
        ("trace σ_abc", "trace-3"),
    ],
)
def test_search_knows_a_physicists_words(query, same):
    assert ids(query) == ids(same) != []


def test_matrices_that_share_no_spinor_index_are_no_product():
    assert "product-44" in ids("S[m]**SB[m]") and "fierz-1" not in ids("S[m]**S[m]")


def test_another_dimension_is_mentioned(kernel):
    kernel.sigma("Ten = 4;")
    run = kernel.cell("%sigma_catalogue product-44")
    assert "for Ten = 10, but this session has Ten = 4" in "".join(run.texts)
    assert "this session has Ten = 4" in "".join(kernel.sigma('Catalogue["trace"]').texts)
    assert "False by normal form, with Ten = 4" in "".join(kernel.cell(run.reply["payload"][0]["text"]).texts)


def test_no_entry_fails_in_another_dimension_without_naming_it():
    for entry in entries():
        session = Session(cache=False)
        try:
            result = session.run(f"Ten = 4; {entry.source}")
        except SigmaError as error:
            assert re.search("Ten = |4 dimensions", error.cause), entry.id
        else:
            assert str(result) == "True" or "with Ten = 4" in result.notes[0], entry.id


def test_the_text_of_an_entry_runs():
    session = Session(cache=False)
    assert str(session.run(str(session.run('name = "fierz-19"; Catalogue[name]')))) == "True"


@pytest.mark.parametrize(
    ("text", "cause"),
    [('Catalogue["<b>"]', "no entry"), ("Catalogue[fierz]", "in quotes"), ("Catalogue[fierz-1]", "in quotes")],
)
def test_a_bad_query(text, cause):
    with pytest.raises(SigmaError, match=cause):
        Session(cache=False).run(text)


def test_a_users_name_shadows_it():
    assert str(Session(cache=False).run("Catalogue = 2; Catalogue + 1")) == "3"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("table-3", "(σ_a)_αβ (σ̄_bcd)^βγ = −1/2 η_{a[b} (σ_{cd]})_α^γ − (σ_abcd)_α^γ"),
        ("trace-2", "(σ_ab)_α^β (σ_cd)_β^α = −16 η_{[a|c|} η_{b]d}"),
        ("nwse-2", "NWSE(σ̄_a, σ_b) = −η_ab + σ_ab"),
        ("fierz-1", "(σ_a)_{(αβ} (σ^a)_{γ)δ} = 0"),
        ("fierz-13", "𝒮_αβε((2 δ_α^γ δ_β^δ + (σ_b)_αβ (σ̄^b)^γδ) (σ_a)_εδ) = 0"),
        ("product-27", "(σ̄_eab)^αβ (σ^e_cd)_αγ = 6 (σ_abcd)_γ^β (a, b, c, d distinct)"),
        (
            "product-9",
            "(σ_ab)_α^β (σ^cd)_β^γ = −δ_{[a}^c δ_{b]}^d δ_α^γ − δ_{[a}^{[c} (σ_{b]}^{d]})_α^γ + (σ_ab^cd)_α^γ",
        ),
    ],
)
def test_an_entry_is_typeset_as_written(name, text):
    assert Unicode(width=200).drawn(as_written(search(name)[0].identity)) == text


def test_every_entry_keeps_its_matrices_and_brackets():
    for entry in entries():
        box = as_written(entry.identity)
        markup = re.sub("<[^>]*>", "", MathML().drawn(box))
        matrices = len(re.findall(r"\bSB?\[", entry.identity))
        assert markup.count("σ") + markup.count("𝜎") == Latex().drawn(box).count(r"\sigma") == matrices, entry.id
        assert markup.count("[") + markup.count("𝒜") == entry.identity.count("AntiSymmetrize"), entry.id


def test_the_magic_puts_an_entry_into_a_cell_that_runs(kernel):
    (payload,) = kernel.cell("%sigma_catalogue fierz-19").reply["payload"]
    assert (payload["source"], payload["replace"]) == ("set_next_input", False)
    assert "True" in kernel.cell(payload["text"]).texts
    assert "no entry" in kernel.cell("%sigma_catalogue nothing").error


def test_a_notebook_shows_the_widget_with_latex_for_when_it_is_reopened(kernel):
    for run in (kernel.sigma('Catalogue["trace"]'), kernel.cell("%sigma_catalogue trace")):
        (output,) = run.outputs
        assert WIDGET in output["data"] and output["data"]["text/latex"].count(r"\text{trace-") == 5


def test_the_widget_searches_as_the_user_types():
    from sigma_nb.jupyter.catalogue_widget import CatalogueWidget

    widget = CatalogueWidget("")
    assert len(widget.rows) == 138
    widget.set_state({"query": "product-48"})
    (row,) = widget.rows
    assert row["cell"].endswith("== -30240 Delta[α,γ]") and "sign" in row["misprint"]
