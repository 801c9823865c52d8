"""Bad input names its cause and its place, and changes nothing."""

import pytest
from dialogue import converse

from sigma_nb import LimitError, Limits, Session, SigmaError

SETUP = """
Declare[{k, p}, Vector]; Declare[H, Form[3]]; Declare[R, Riemann]; Declare[{θ, ψ}, Spinor[Upper]]
Declare[w, Spinor[Lower]]; Declare[u, Spinor[Upper], Commuting]; X[m_] := H[m,a,b] G[a,b]; loop[x_] := 1 + loop[x]
"""
# ‸ stands where the caret must point.
MISTAKES = [
    ("S[a]**‸S[b]", "write SB in place of this S"),
    ("SB[a]**S[b,c]**‸SB[d]", "write S in place of this SB"),
    ("S[a] ‸SB[b]", "join them with **"),
    ("θ ‸ψ", "side by side"),
    ("G[a]**‸S[b]", "G cannot be multiplied by S"),
    ("Eta[a,b] G[a]**‸G[a]", "a occurs three times"),
    ("S[a,b][α,β] S[c][β,γ] ‸SB[d][β,δ]", "β occurs three times"),
    ("S[a][α,β] ‸S[b][β,γ]", "between two lower slots"),
    ("G[a][α,β] ‸G[b][γ,β]", "between two column slots"),
    ("G[a][α,β] ‸Delta[β,γ]", "Dirac slot"),
    ("S[a][α,β] ‸k[α]", "both as a vector index and as a spinor index"),
    ("S[a] + ‸2 S[b]", "{b} here, but {a}"),
    ("S[a] + ‸SB[a]", "(upper, upper)"),
    ("‸SB[a,b]", "odd rank only"),
    ("‸Eta[a]", "takes 2 vector indices, not 1"),
    ("‸Epsilon[a,b,c]", "takes 10 vector indices, not 3"),
    ("2 ‸H[a,b]", "takes 3 vector indices, not 2"),
    ("‸k", "takes 1 vector index, not 0"),
    ("‸S[a][α]", "2 spinor indices, not 1"),
    ("S[a][‸1,β]", "must be a name"),
    ("S[a,‸10]", "out of range"),
    ("S[‸-1]", "a component from 0"),
    ("S[‸a + b]", "must be a name"),
    ("‸s[a]", "did you mean S?"),
    ("‸Antisymmetrize[{a,b}, S[a,b]]", "did you mean AntiSymmetrize?"),
    ("‸Q[a,b]", "Declare[Q"),
    ("‸<<missing.m", "cannot read missing.m"),
    ("‸Out[99]", "Out[99] does not exist"),
    ("‸%%%%", "refers to no result"),
    ("1/‸(x - x)", "division by zero"),
    ("0‸^-1", "division by zero"),
    ("1/x ‸/. x -> 0", "division by zero"),
    ("1/‸k[a]", "free index a"),
    ("Sqrt[‸G[0]]", "a matrix or a spinor"),
    ("1/‸(θ**w)", "anticommuting"),
    ("‸S = 2", "S is built in"),
    ("‸Tr[x_] := x", "Tr is built in"),
    ("Declare[‸Eta, Vector]", "Eta is built in"),
    ("Ten ‸= 1/2", "Ten must be an integer"),
    ("y ‸= y + 1", "in terms of itself"),
    ("f[‸a] := 1", "a blank such as a_"),
    ("‸Tr[S[a]]", "two lower indices"),
    ("‸Tr[3]", "needs a matrix"),
    ("‸AntiSymmetrize[{a,c}, S[a,b]]", "c is not a free index"),
    ("‸Symmetrize[{a,α}, S[a][α,β]]", "of one height"),
    ("(G[a]**G[b])[[‸3]]", "positions run from 1 to 2"),
    ("(G[a]**G[b])[[‸x]]", "an integer or a list of integers"),
    ("‸First[0]", "nothing to take"),
    ("θ**G[a,b]**‸ψ", "odd total rank (1, 3 or 5)"),
    ("θ**G[a]**‸w", "even total rank (0, 2 or 4)"),
    ("θ**‸(1 + G[0])**ψ", "of odd and of even rank"),
    ("w**‸θ**ψ", "at an end of its chain"),
    ("‸Declare[F, Form[2], Symmetric]", "contradictory"),
    ("‸Declare[F, Form[5], SelfDual, AntiSelfDual]", "contradictory"),
    ("‸Declare[F, Vector, Riemann]", "contradictory"),
    ("‸Declare[F, Spinor[Upper], Vector, Pure]", "contradictory"),
    ("Declare[‸F, Form[4], SelfDual]", "cannot be self-dual"),
    ("Declare[F, ‸Selfdual]", "did you mean SelfDual?"),
    ('Declare[‸F, Vector, "\\input{x}"]', "input"),
    ("‸X[a,b]", "defined only as X[m_]"),
    ("‸loop[1]", "call itself forever"),
    ("k[a] /. ‸k[a_] :> p[b]", "unlike free indices"),
    ("x /. ‸x -> k[a]", "unlike free indices"),
    ("H[a,b,c] /. ‸H[a_,b_,c_] :> k[a] p[b] p[c]", "antisymmetric in a and b"),
    ("R[a,b,c,d] /. ‸R[a_,b_,c_,d_] :> H[a,b,e] H[c,d,e]", "cyclic identity"),
    ("k[a] k[b] /. ‸k[a_] k[b_] :> k[a] p[b]", "symmetric in a and b"),
    ("θ /. ‸θ -> w", "a spinor (upper), but the right is a spinor (lower)"),
    ("θ /. ‸θ -> u", "anticommutes"),
    ("S[a] /. ‸S[a_] :> G[a]", "declared tensors and spinors"),
    ("x ‸//. x -> x + 1", "never stop"),
    ("x ‸//. x -> x^2 + 1", "never stop"),
    ("x ‸//. x -> Sqrt[x + 1] + Exp[x]", "never stop"),
    ("k[a] ‸//. k[a_] :> H[a,b,c] k[b] p[c] + R[a,b,c,d] k[b] k[c] p[d]", "never stop"),
    ("‸Vary[k[a] k[a], k[a] -> p[a]]", "write a_"),
    ("k[a] G[a] ‸/. k[a] -> p[a]", "write a_"),
    ("k[a] /. ‸k -> 2", "as in k[a_]"),
    ("S[a] /. ‸S -> SB", "S is built in"),
    ("1/‸(R[a,b,c,d] R[a,b,c,d] - 2 R[a,b,c,d] R[a,c,b,d])", "division by zero"),
    ("(R[a,b,c,d] R[a,b,c,d] - 2 R[a,b,c,d] R[a,c,b,d])‸^-2", "division by zero"),
    ("‸Fierz[S[a][α,β] S[a][γ,δ], {α,μ}, {γ,β}]", "no such Fierz pairing"),
    ("Ten = 6; ‸Fierz[G[a][α,β] G[a][γ,δ], {α,γ}, {δ,β}]", "no Fierz pairing of two row indices"),
]


@pytest.mark.parametrize(("marked", "cause"), MISTAKES, ids=[marked for marked, _ in MISTAKES])
def test_cause_and_place(marked, cause):
    session = Session(cache=False)
    session.run(SETUP)
    with pytest.raises(SigmaError) as raised:
        session.run("1;\n\n" + marked.replace("‸", ""))
    error = raised.value
    assert cause in error.cause and "\n" not in error.cause
    assert (error.line, error.column) == (3, marked.index("‸") + 1)
    assert str(error).endswith("\n  " + " " * marked.index("‸") + "^")


def test_a_failed_statement_changes_nothing(tmp_path):
    (tmp_path / "half.m").write_text("x = 5\nTen = 4\nDeclare[k, Vector]\n7\nS[a]**S[b]\n")
    session = converse(
        f"""
        > x = 1; 2
        > (x = 3; Clear[Ten]; 1/0)
        Error: division by zero
        > <<"{tmp_path / "half.m"}"
        Error: cannot be wired
        > Declare[{{q, S}}, Vector]
        Error: built in
        > {{%, x, Ten, k, q}}
        {{2, 1, 10, k, q}}
        """
    )
    with pytest.raises(SigmaError, match=r"half\.m, line 5, column 7"):
        session.run(f'<<"{tmp_path / "half.m"}"')


def test_statements_before_a_mistake_stay():
    converse("> x = 1; 1/0; x = 2\nError: division by zero\n> {x, %}\n{1, 1}")


def test_an_interrupt_changes_nothing():
    def interrupt(label, done, total):
        raise KeyboardInterrupt

    session = converse("> x = 1")
    session.progress = interrupt
    with pytest.raises(KeyboardInterrupt):
        session.run("(x = 2; G[a]**G[b] + G[b]**G[a])")
    session.progress = None
    converse("> {x, %}\n{1, 1}", session)


def gammas(count, form="G[a{}]"):
    return "**".join(form.format(n) for n in range(count))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("(" * 5000 + "1" + ")" * 5000, "nesting"),
        ("10^10^10", "digits"),
        ("100000!", "digits"),
        ("x = 10^9000; x x", "digits"),
        ("(a + b + c + d + e)^1000", "monomials"),
        ("G[0]^1000000", "factors"),
        (gammas(60), "patterns"),
        (f"Clear[Ten]; Tr[{gammas(60)}]", "patterns"),
        (gammas(60) + "**G[a0]", "patterns"),
        (gammas(60, "(x G[a{}])"), "patterns"),
        (gammas(60, "(x G[a{0}] + Eta[0,a{0}])"), "patterns"),
        ("G[0]**G[1]**" + gammas(60), "patterns"),
        (f"Declare[{{{gammas(30, 'k{}').replace('**', ',')}}}, Vector]; {gammas(30, '(k{}[a] G[a])')}", "patterns"),
        ("Declare[T, Tensor[16]]; Symmetrize[{{{0}}}, T[{0}]]".format(",".join("abcdefghijklmnop")), "patterns"),
        (gammas(40, "(Eta[a{0},b{0}] Eta[c{0},d{0}] + Eta[a{0},c{0}] Eta[b{0},d{0}])"), "patterns"),
        ("InputForm[G[a,b,c,d,e,f,g,h,i,j]**G[k,l,m,n,o,p,q,r,s,t]]", "terms"),
    ],
    ids=lambda text: text[:30],
)
def test_limits(text, limit):
    with pytest.raises(LimitError, match=f"%sigma_limits {limit}=N"):
        Session(cache=False).run(text)


def test_limits_are_adjustable():
    assert len(str(Session(cache=False, limits=Limits(digits=30_000)).run("10^20000"))) == 20_001
    assert str(Session(cache=False, limits=Limits(nesting=1000)).run("Par[" * 900 + "1" + "]" * 900)) == "1"
    with pytest.raises(LimitError):
        str(Session(cache=False, limits=Limits(terms=100)).run("G[a,b,c,d]**G[e,f,g,h]"))


def test_a_file_that_reads_itself(tmp_path):
    (tmp_path / "self.m").write_text("<<self.m\n")
    converse(f'> <<"{tmp_path / "self.m"}"\nError: read itself forever')
