"""Naming a value, or multiplying it by a scalar, commutes with every operation."""

from seeds import seeded

from sigma_nb import Session

SETUP = """
Declare[{e, k, p, q, n}, Vector]; Declare[F, Form[2]]; Declare[{θ, χ, ψ, ε}, Spinor[Upper]]
Declare[R, Riemann]
"""
# They hold only q and n, which no operation below touches.
SCALARS = [
    "3/2",
    "(1 + I) x",
    "1/(x + y)",
    "Sqrt[2]",
    "q[w] n[w]",
    "1/(q[w] q[w])",
    "(q[w] n[w])/(q[z] q[z] + x)",
    "Sqrt[q[w] q[w]]",
    "1/Sqrt[n[w] n[w] + 1]",
    "Exp[q[w] n[w]]",
]
FACTORS = ["1", "x", "(e[c] p[c])", "(e[c] p[c])^2", "(k[c] k[c])", "(e[c] F[c,d] k[d])", "(e[c] k[c] + p[c] p[c])"]
MATRICES = [
    "e[a] G[b]",
    "G[a]**G[b]",
    "e[f] G[a]**G[f]**G[b]",
    "e[a] e[b] + k[a] p[b]",
    "F[a,f] G[f]**G[b]",
    "k[f] p[g] G[f,a]**G[g,b]",
    "R[a,b,f,g] G[f,g]",
]
BILINEARS = [
    "(θ**G[a]**χ) (ψ**G[b]**ε)",
    "e[f] k[a] (θ**G[f]**χ) (ψ**G[b]**ε)",
    "(θ**S[a,b,f]**χ) (ψ**S[f]**ε)",
]
FOR_ANY = [
    "# /. e[a_] e[b_] :> Eta[a,b]",
    "# /. e[a_] p[a_] -> t",
    "# /. k[a_] k[a_] -> 0",
    "# //. e[a_] k[a_] -> 0",
    "# /. e -> 2 k",
    "# /. F[a_,b_] :> k[a] e[b] - k[b] e[a]",
    "Vary[#, e -> p]",
    "Symmetrize[{a,b}, #]",
    "AntiSymmetrize[{a,b}, #]",
    "# Eta[a,b]",
    "# e[a] p[b]",
    "Simplify[#]",
    "Compact[#]",
    "# //. Rule1",
]
FOR_MATRICES = ["Tr[#**G[h]**G[i]]", "G[h]**#**G[h]", "Rank[#, 0]", "Rank[#, 2]"]
FOR_BILINEARS = ["Fierz[#, {θ, ψ}]", "# /. χ -> θ", "Vary[#, χ :> k[h] p[i] G[h,i]**ε]"]


def case(random):
    shapes, operations = random.choice([(MATRICES, FOR_MATRICES), (BILINEARS, FOR_BILINEARS)])
    value = " + ".join(f"{random.choice(FACTORS)} ({shape})" for shape in random.sample(shapes, random.randint(1, 2)))
    session = Session(cache=False)
    session.run(SETUP)
    operation = random.choice(FOR_ANY + operations)
    return session, value, lambda text: "(" + operation.replace("#", f"({text})") + ")"


@seeded(100)
def test_naming_commutes(random):
    session, value, operated = case(random)
    value = f"({random.choice(SCALARS)}) ({value})"
    session.run(f"named = {value}")
    assert session.run(f"{operated('named')} == {operated(value)}"), operated(value)


@seeded(150)
def test_a_scalar_commutes(random):
    session, value, operated = case(random)
    scalar = random.choice(SCALARS)
    session.run(f"scalar = {scalar}; scaled = scalar ({value}); after = {operated(value)}")
    scaled = random.choice(["scaled", f"({scalar}) ({value})"])
    assert session.run(f"{operated(scaled)} == scalar after"), operated(f"({scalar}) ({value})")
    assert session.run(f"{operated(scaled)}/scalar == after"), operated(f"({scalar}) ({value})")
    assert bool(session.run(f"{operated(scaled)} == 2 scalar after")) == bool(session.run("after == 0"))
