"""The parser: trees, line rules, pasted text, places and refusals."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from places import CASE_FILES

from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.limits import Limits
from sigma_nb.notation import GREEK, is_complete, parse, tree


def shape(node):
    """The tree in the manner of FullForm, without its offsets."""
    match node:
        case tree.Number(_, numerator, denominator):
            return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"
        case tree.Name(_, text):
            return text
        case tree.Call(_, head, arguments):
            return f"{shape(head)}[{' '.join(map(shape, arguments))}]"
        case tree.Operation(_, operator, operands):
            return f"{operator}({' '.join(map(shape, operands))})"
        case tree.Group(_, body):
            return f"({shape(body)})"
        case tree.List(_, items):
            return f"{{{' '.join(map(shape, items))}}}"
    return f"{type(node).__name__}<{node[1]}>"


def read(text):
    return " | ".join(shape(statement.body) + ";" * statement.silent for statement in parse(text))


def names(node):
    if isinstance(node, tree.Name):
        return [node]
    return [name for child in node if isinstance(child, tuple) for name in names(child)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b c + d", "Plus(a Minus(Times(b c)) d)"),
        ("-a b/c d", "Times(Minus(a) b Reciprocal(c) d)"),
        ("1/2 S[a]**SB[b]**S[c] x", "Times(1 Reciprocal(2) Chain(S[a] SB[b] S[c]) x)"),
        ("-a**b^2", "Minus(Chain(a Power(b 2)))"),
        ("a ** -b ** c", "Chain(a Minus(b) c)"),
        ("a^b^c", "Power(a Power(b c))"),
        ("2^-1 x", "Times(Power(2 Minus(1)) x)"),
        ("-10!", "Minus(Factorial(10))"),
        ("2^3!", "Power(2 Factorial(3))"),
        ("3!==6", "Equal(Factorial(3) 6)"),
        ("2x (y) +z", "Plus(Times(2 x (y)) z)"),
        ("+a", "a"),
        ("0.50 .25 2. 007", "Times(1/2 1/4 2 7)"),
        ("x/.5", "Times(x Reciprocal(1/2))"),
        ("y = x /. a -> b //. c :> d // f", "Set(y f[ReplaceRepeated(ReplaceAll(x Rule(a b)) RuleDelayed(c d))])"),
        ("a -> b == c + d", "Rule(a Equal(b Plus(c d)))"),
        ("a = b = c", "Set(a Set(b c))"),
        ("X[a_, b_] := a", "SetDelayed(X[Blank<a> Blank<b>] a)"),
        ("S[a, b][α,β] G[]", "Times(S[a b][α β] G[])"),
        ("S[$1[6],d[1],0]", "S[$1[6] d[1] 0]"),
        ("f[x[[1]]] f[g[x]]", "Times(f[Part(x 1)] f[g[x]])"),
        ("x[[{1,4}]][[f[n]]]", "Part(Part(x {1 4}) f[n])"),
        ("{2;;5, ;;3, 2;;, ;;, 1;;n-1;;2}", "{Span(2 5) Span(1 3) Span(2 -1) Span(1 -1) Span(1 Plus(n Minus(1)) 2)}"),
        ("%**%% %%% %7", "Times(Chain(History<-1> History<-2>) History<-3> History<7>)"),
        ("%//.Rule1", "ReplaceRepeated(History<-1> Rule1)"),
        ("(a = 1; b)", "(Sequence(Set(a 1) b))"),
        (r'{"\theta", "\\theta", "(*\""}', r'{String<\theta> String<\theta> String<(*">}'),
        ('<<a/b-c.m; << "my – file.m" (* x *)', "Get<a/b-c.m>; | Get<my – file.m>"),
        ("a (* b (* c *) ] *) d", "Times(a d)"),
        ("Out[3] == Out[2]", "Equal(Out[3] Out[2])"),
        (" (* nothing *) \n;", ""),
    ],
)
def test_tree(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a\nb", "a | b"),
        ("a\n(b)", "a | (b)"),
        ("a; b;\nc", "a; | b; | c"),
        ("(a\n- b\nc)", "(Plus(a Minus(Times(b c))))"),
        ("a +\n\nb", "Plus(a b)"),
        ("a =\n-b", "Set(a Minus(b))"),
        ("a\n**b\n\n//. c", "ReplaceRepeated(Chain(a b) c)"),
        ("a\n  + b\n  - c", "Plus(a b Minus(c))"),
        ("  a\n  (* why *)\n\t- b", "Plus(a Minus(b))"),
        ("a\n \n-b", "a | Minus(b)"),
        ("a;\n   -b", "a; | Minus(b)"),
        ("a (* one\ntwo *)\nb; (* three\n*) c", "a | b; | c"),
        ("3!\nb", "Factorial(3) | b"),
        ("a \\\n b", "Times(a b)"),
        ("In[3]:= a\nOut[3]= -b\nOut[4]//InputForm= c", "a | Minus(b) | c"),
    ],
)
def test_lines(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        ("\ufeffIn[1]:=\ta\u00a0b\r\n\r\n\u2212c", "a b\n\n-c"),
        ("Ex\u200bpand[a*\u200b*b]", "Expand[a**b]"),
        ("a\r\n\u00a0\u00a0– b", "a - b"),
        (r"S[\[Mu],\[CapitalGamma]1] \[Theta]x", "S[μ,Γ1] θx"),
        (r"x /. a \[Rule] b → c", "x /. a -> b -> c"),
        ("2×3÷x⟦1⟧ ∗∗ y", "2*3/x[[1]] ** y"),
        ("𝑆[𝑎,\u00b5] ﬁeld e\u0301", "S[a,μ] field é"),
    ],
)
def test_pasted_text(pasted, clean):
    assert read(pasted) == read(clean)


def test_greek_names_are_different_letters():
    assert len({read(f"\\[{name}]") for name in GREEK}) == len(GREEK)
    assert [GREEK[name] for name in ("Alpha", "Sigma", "Omega", "CapitalSigma", "CapitalOmega")] == list("ασωΣΩ")


@pytest.mark.parametrize("prefix", ["", "\ufeff\u200b", r"\[Alpha];"])
def test_offsets_are_those_of_the_typed_text(prefix):
    text = prefix + "  xs = S[aa, b,c]**T[d[1], e ] ; y"
    *_, first, second = parse(text)
    found = names(first.body)
    assert [text[name.at : name.at + len(name.text)] for name in found] == ["xs", "S", "aa", "b", "c", "T", "d", "e"]
    assert [text[s.start : s.end] for s in (first, second)] == ["xs = S[aa, b,c]**T[d[1], e ]", "y"]


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("a\n§+ b", "ambiguous"),
        ("a\n(* why *)\n§- b", "ambiguous"),
        ("a\n\n  §- b", "ambiguous"),
        ("f§[a, (b)\nc", "never closed; add ]"),
        ("f[§(a]", "] comes before )"),
        ("a§)", "closes nothing"),
        ("a §(* (* *)", "comment is never closed"),
        ("2 (* long\n comment *) §a", "inside a comment"),
        ("a §*)", "closes no comment"),
        ('x = §"abc\n"', "string is never closed"),
        ("S§(a,b)", "S[…]"),
        ("(a§, b)", "{a, b}"),
        ("a§, b", "separate statements"),
        ("a §=== b", "compare with =="),
        ("a §=!= b", "compare with !="),
        ("a == b §== c", "two sides"),
        ("\\[Mu]\u200b§..p", "k.p"),
        ("1.2§.3", "not part of"),
        ("f[§##] &", "Apply"),
        ("§# note", "comments"),
        ("x §=.", "Clear"),
        ("x §+= 1", "x = x + y"),
        ("5§!!", "double factorial"),
        ("x§²", "x^2"),
        ("S§_ab", "pattern"),
        ("§\\alpha", "\\[Alpha]"),
        ("§\\[Alfa]", "not a known character"),
        ("a§\x00", "U+0000"),
        ("a §+", "missing after +"),
        ("f[a,§]", "missing before ]"),
        ("§**S[a]", "% is the last result"),
        ("S\n§[a]", "same line"),
        ("x§[[]]", "needs a position"),
        ("x§[[1] + 2]", "]]"),
        ("§%%time", "magic"),
        ("§<<", "file name"),
    ],
)
def test_refusal(marked, cause):
    before = marked[: marked.index("§")].split("\n")
    with pytest.raises(SigmaError) as caught:
        parse(marked.replace("§", ""), file="in.m")
    error = caught.value
    assert cause in error.cause
    assert (error.file, error.line, error.column) == ("in.m", len(before), len(before[-1]) + 1)


DEEP = {
    "parentheses": "(" * 5000 + "a" + ")" * 5000,
    "calls": "f[" * 5000 + "a" + "]" * 5000,
    "minus": "-" * 5000 + "a",
    "power": "a^" * 5000 + "a",
    "rule": "a->" * 5000 + "a",
    "factorial": "a" + "!" * 5000,
    "spaced factorial": "a" + " !" * 5000,
    "postfix": "a" + "//f" * 5000,
    "curried": "a" + "[b]" * 5000,
}


@pytest.mark.parametrize("kind", DEEP)
def test_nesting_limit(kind):
    with pytest.raises(LimitError, match=r"line 1, column \d+: .* nesting = 200"):
        parse(DEEP[kind])


def test_nesting_up_to_the_limit_and_past_the_stack():
    assert len(parse("(" * 200 + "a" + ")" * 200)) == 1
    with pytest.raises(LimitError, match="deeper than Python"):
        parse(DEEP["calls"], Limits(nesting=10**6))


def test_long_numbers():
    assert parse("1" + "0" * 9000)[0].body.numerator == 10**9000
    with pytest.raises(LimitError, match="digits"):
        parse("0." + "1" * 20_000)


def test_a_long_sum_is_flat():
    (statement,) = parse(" - ".join(["2 Eta[a,b] S[c]"] * 10_000))
    assert len(statement.body.operands) == 10_000


def test_is_complete():
    assert not any(map(is_complete, ["f[a", "a +", "x =\n", "a (* b", "{a,\nb"]))
    assert all(map(is_complete, ["", "f[a]", "a;", "3!", "a)", '"a', "a + * b"]))


def test_every_identity_of_the_paper_is_one_statement():
    with open(CASE_FILES / "paper-identities.tsv", encoding="utf-8") as file:
        assert [len(parse(row["as_printed"])) for row in csv.DictReader(file, delimiter="\t")] == [1] * 138


PIECES = [*'a1.()[]{},;+-*/^!=%_"\\ \n\r\u200b−α²', "S[a]", "(*", "*)", "->", "/.", "<<", "In[1]:=", r"\[Mu]"]


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_read_or_refused_with_a_place(text):
    try:
        statements = parse(text)
    except SigmaError as error:
        assert 1 <= error.line <= text.count("\n") + 1
    else:
        assert all(0 <= statement.start < statement.end <= len(text) for statement in statements)
