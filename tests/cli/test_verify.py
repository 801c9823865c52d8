"""`sigma-nb verify`."""

import csv
from pathlib import Path

import pytest

from sigma_nb.language.catalogue.entries import entries

MIXED = """\
Declare[k, Vector]
X = k[a] G[a];
X**X == k[a] k[a]
G[a]**G[a] == 5;
S[a]**S[b] == 0
G[a]**G[b ==
    Eta[a,b]
    + G[a,b]
X = 2 X;
{X**X == 4 k[a] k[a], X**X == k[a] k[a]}
Ten = 4
G[a]**G[a] ==
    4
"""


def test_the_catalogue_is_proved_with_the_cache_off(command):
    assert command("verify") == (0, ["138 identities: 138 true"], "")
    assert not Path("cache").exists()


def test_each_failure_is_placed_and_stops_nothing(command):
    Path("mine.m").write_text(MIXED)
    status, lines, err = command("verify", "mine.m")
    assert (status, err) == (1, "")
    assert [line.split(": ")[:2] for line in lines[:-1] if not line.startswith(" ")] == [
        ["mine.m, line 4", "false"],
        ["mine.m, line 5", "error"],
        ["mine.m, line 6", "error"],
        ["mine.m, line 10, equation 2", "false"],
    ]
    assert lines[0].endswith("G[a]**G[a] == 5") and "2 times" in lines[2]
    assert lines[-1] == "5 identities: 3 true, 2 false; 2 statements with an error"
    assert command("verify", "mine.m", "--workers", 2) == (status, lines, err)


def test_earlier_results_can_be_used_with_workers_too(command):
    text = "G[a]**G[a];\n% == 10\nOut[1] == 10\neq = 1 == 1\neq"
    status, lines, err = command("verify", "-", "--workers", 1, stdin=text)
    assert (status, lines) == (0, ["3 identities: 3 true"]) and "line 4: an equation that is only assigned" in err


@pytest.mark.parametrize("text", ["", "(* 1 == 1 *)", "x = 2\nx + 1", "eq = 1 == 1", "{}", "id\tidentity\n"])
def test_a_file_with_no_equation_does_not_pass(command, text):
    status, lines, err = command("verify", "-", stdin=text)
    assert (status, lines) == (1, []) and "holds no equation" in err


def test_an_error_alone_fails(command):
    assert command("verify", "-", stdin="1 == 1\nDeclare[k, Vectr]")[0] == 1


def test_a_file_that_is_read_is_checked_in_full(command):
    Path("sub").mkdir()
    Path("sub/main.m").write_text("<<SigmaVector10D.m\n<<part.m\nx == 2\n<<missing.m")
    Path("sub/part.m").write_text("x = 2\nx == 3\nx == 2\n<<part.m")
    status, lines, _ = command("verify", "sub/main.m")
    assert lines[0].startswith(f"{Path('sub/part.m')}, line 2: false") and "reads itself" in "".join(lines)
    assert (status, lines[-1]) == (1, "3 identities: 2 true, 1 false; 2 statements with an error")


def test_a_table_of_the_misprints(command):
    rows = [f"{entry.printed}\t{entry.id}\t{entry.setup}" for entry in entries() if entry.printed]
    Path("printed.tsv").write_text("\n".join(["As printed\tID\tsetup", *rows]), encoding="utf-8")
    status, lines, _ = command("verify", "printed.tsv")
    assert lines[0].startswith("printed.tsv, line 2 (fierz-19): false") and "108" in lines[2]
    assert (status, lines[-1]) == (1, "8 identities: 0 true, 8 false; 1 statement with an error")


def test_rows_of_a_table_start_afresh_and_take_their_corrections(command):
    table = 'My table\n\nsetup\tas_printed\tcorrected\nTen = 4\t"G[a,b]**G[a,b] == -12"\n\t\t\n\tTen == 4\tTen == 10\n'
    assert command("verify", "-", stdin=table) == (0, ["2 identities: 2 true"], "")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("id\tidentity\na\t1 == 1\nb\t1 - 1", "line 3 (b): error: this row has no equation"),
        ("id\tidentity\na\t1 == 1\t+ 1", "more cells than the header"),
        ("identity\tidentity\n1 == 1\t1 == 2", "two columns"),
        ("1 == 2\nid\tidentity\na\t1 == 1", "above every identity"),
        ('id\tidentity\na\t1 == 1\n"b\t1 == 2', "cannot be read"),
        ("id,formula\na,1 == 1", "one headed identity"),
        ("id,identity\na,G[a,b] == -G[b,a]", "put double quotes around a cell that holds a ,"),
        ("identity,note,page\n0 == G[a,a]", "put double quotes around a cell that holds a ,"),
        ("identity;note\n1 == 1; 1 == 2", "put double quotes around a cell that holds a ;"),
    ],
)
def test_a_doubtful_table_fails(command, table, cause):
    Path("table.tsv").write_text(table)
    status, lines, err = command("verify", "table.tsv")
    assert status == 1 and cause in "".join(lines) + err


SHEET = [
    ["ID", "Setup", "Identity", "Note, if any; or none"],
    ["one", "Ten = 4; Declare[k, Vector]", "k[a] k[b] G[a]**G[b] + G[a,b]**G[a,b] ==\n k[a] k[a] - 12", 'a "note"'],
    ["two", "", "S[a][α,β] SB[a][β,γ] == 10 Delta[α,γ]", "x == y"],
]


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.txt"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_table_as_a_spreadsheet_saves_it(command, separator, quoting, name):
    with open(name, "w", encoding="utf-8-sig", newline="") as file:
        file.write(f"sep={separator}\r\n")
        csv.writer(file, delimiter=separator, quoting=quoting).writerows(SHEET)
    status, lines, _ = command("verify", name)
    assert lines[0].startswith(f"{name}, line 5 (two): false") and "by a sign" in lines[2]
    assert (status, lines[-1]) == (1, "2 identities: 1 true, 1 false")


@pytest.mark.parametrize(
    "text",
    [
        '"identity"\n"G[a,b] == -G[b,a]"',
        'id, identity\na, "G[a,b] == -G[b,a]"',
        "id;identity\na;G[a,b] == -G[b,a]",
        "identity = 1 == 1; x = 2\nx; identity;",
        "(* columns:\nid, identity, note\n*)\n1 == 1",
    ],
)
def test_typed_tables_are_told_from_statements(command, text):
    assert command("verify", "-", stdin=text)[:2] == (0, ["1 identity: 1 true"])
