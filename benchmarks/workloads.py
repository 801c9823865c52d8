"""Work that has a target of its own, apart from the ladder."""

import statistics
import subprocess
import sys

from common import cases, duration, measure, print_table

FLUX = "Declare[H, Form[3]]; X = H[a,b,c] G[a,b,c]"
SPINORS = "Declare[θ, Spinor[Upper]]; Declare[λ, Spinor[Upper], Pure]"
IMPORT = "import IPython, time; t = time.perf_counter(); import sigma_nb; print(time.perf_counter() - t)"


def typed_sum(count):
    """Terms that are all different, as a long pasted result has them."""
    names = "abcdefghij"
    orders = (sorted(names, key=lambda name: (ord(name) * (n + 7)) ** 3 % 1009) for n in range(count))
    return " + ".join(
        f"{n + 1} x{n % 97} Eta[{a},{b}] Eta[{c},{d}] Eta[{e},{f}] G[{','.join(rest)}]"
        for n, (a, b, c, d, e, f, *rest) in enumerate(orders)
    )


def table(count):
    """No two entries are the same product."""
    return f"Table[c[n] G[m]**G[d[n],a]**G[m], {{n, {count}}}]"


def answered(statements, answers, setup="", **options):
    result = measure(statements, setup, keep=True, **options)
    for text, answer in zip(result["texts"], answers, strict=True):
        assert text.startswith(answer), (text[:200], answer)
    return result


def identities():
    rows = cases("paper-identities")
    statements = [row["corrected"] or row["as_printed"] for row in rows]
    result = answered(statements, ["True"] * len(rows), "Declare[{A, B}, Form[3]]")
    yield "the paper's 138 identities", "20 s", result["seconds"], result["memory"]
    yield "the median one", "20 ms", statistics.median(result["each"]), None


def spinors():
    """In one process, as the catalogue's identities are; and then each in a process of its own."""
    table = cases("spinors")
    statements, setups = ([row[key] for row in table] for key in ("statement", "setup"))
    answers = ["error: " if row["expected"] == "error" else row["expected"] for row in table]
    together = answered(statements, answers, own_setups=setups)
    yield f"the median of the {len(table)} spinor statements", "5 × that", statistics.median(together["each"]), None
    alone = [answered([x], [answer], setup, repeats=3) for x, answer, setup in zip(statements, answers, setups)]
    seconds, memory = ([result[key] for result in alone] for key in ("seconds", "memory"))
    yield "the same, each as the first of its process", "", statistics.median(seconds), None
    yield "the slowest of those", "2 s, 1 GB", max(seconds), max(memory)


def rows():
    starts = [float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(5)]
    yield "`import sigma_nb`, after IPython", "300 ms", statistics.median(starts), None
    sheet = measure([row["input"] for row in cases("paper-worksheet")], mode="display")
    yield "the slowest line of the paper's worksheet, typeset", "20 ms", max(sheet["each"]), sheet["memory"]
    yield from identities()
    yield from spinors()
    research = [answered([row["statement"]], [row["expected"]], row["setup"], repeats=1) for row in cases("research")]
    yield "the slowest research statement", "2 s", *(max(r[key] for r in research) for key in ("seconds", "memory"))
    four = "(θ**G[a,b,c]**θ) (θ**G[a,d,e]**θ) (θ**G[b,d,f]**θ) (θ**G[c,e,f]**θ) == 0"
    measure_term = "(λ**G[m]**θ) (λ**G[n]**θ) (λ**G[p]**θ) (θ**G[m,n,p]**θ) == 0"
    refused = "error: "
    for label, target, setup, statement, answer in [
        ("the sixth power of H·Γ", "10 s", FLUX, "X^6", ""),
        ("(λγθ)³(θγθ) is not zero", "5 s", SPINORS, measure_term, "False"),
        ("a scalar of four (θγθ) is zero", "60 s", SPINORS, four, "True"),
        ("1,000 typed terms", "linear", "", typed_sum(1000), ""),
        ("10,000 typed terms", "linear", "", typed_sum(10_000), ""),
        *((f"a `Table` of {n:,} small products", "linear", "", table(n), "{") for n in (1000, 10_000, 100_000)),
        ("refusing a table of 10¹² entries", "2 s", "", "Table[1, {m, 10^6}, {n, 10^6}]", refused),
        ("refusing an endless recursion", "2 s", "f[n_] := f[n + 1] + f[n + 2]", "f[1]", refused),
        ("refusing 5,000 nested brackets", "2 s", "", "(" * 5000 + "1" + ")" * 5000, refused),
        ("refusing `10^10^10`", "2 s", "", "10^10^10", refused),
        ("refusing 60 free gammas", "2 s", "", "**".join(f"G[a{n}]" for n in range(60)), refused),
    ]:
        result = answered([statement], [answer], setup, repeats=3)
        assert answer == refused or not result["texts"][0].startswith(refused)
        yield label, target, result["seconds"], result["memory"]
    million = measure(["G[a,b,c,d,e,f,g,h]**G[i,j,k,l,m,n,o,p]"], "Clear[Ten]", repeats=3)
    yield f"a result of {million['terms']:,} terms, written out", "10 s", million["seconds"], million["memory"]


def main():
    table = [
        [label, target, duration(time), f"{memory:.0f}" if memory else ""] for label, target, time, memory in rows()
    ]
    print_table(["work", "target", "measured", "MB"], table)
