"""A session as for a first course in field theory, and values of every kind that it can make."""

from sigma_nb import Session

SETUP = (
    "Ten = 4; Conventions[Metric -> MostlyMinus, Orientation -> -1]; Declare[{p, q, k, l}, Vector]; "
    "Declare[{u, v}, Dirac, Commuting]; Declare[{ψ, χ}, Majorana]; Declare[Ψ, Majorana, Vector]; "
    "Declare[w, Dirac, Left]"
)
VALUES = [
    "Bar[ψ]**G[μ]**G5[]**χ",
    "(p.q)^2 k.k Slash[l]**PL[]",
    "Bar[v]**(Slash[p] + m)**G[a]**u/(k.k - m^2)",
    "G[a]**G[b]**G5[]**Ψ[b]/(p.q)^2",
    "Bar[Ψ[a]]**G[a,b]**G5[]",
    "Bar[w]**G[a]**w Bar[u]**G[b]",
    "u**CG[a]**G5[]**v + Bar[u]**GC[a]**Bar[v]",
    "CG[a]**G5[]**GC[b]",
    "CG[]**GC[]",
    "(G[a]**G5[]**GC[])[α,β] CG[a][γ,δ] G5[][μ,ν]",
    "Dualize[Slash[p]**Slash[q]**Slash[k]]",
    "Recover[Bar[ψ]**Slash[p]**G[a]**PR[]]",
    "Tr[G[a]**G[b]**Slash[p]**Slash[q]**PL[]]",
]


def course(cache=False):
    session = Session(cache=cache)
    session.run(SETUP)
    return session
