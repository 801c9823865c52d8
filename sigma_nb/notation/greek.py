"""The Greek letters, under the names that Mathematica gives them."""

_NAMES = (
    "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu "
    "Nu Xi Omicron Pi Rho Sigma Tau Upsilon Phi Chi Psi Omega"
)

GREEK: dict[str, str] = {
    # As in Mathematica and TeX, the plain epsilon and phi are ϵ and ϕ, and the curly ones are other letters.
    **dict(zip(_NAMES.split(), "αβγδϵζηθικλμνξοπρστυϕχψω")),
    **dict(zip(("Capital" + name for name in _NAMES.split()), "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ")),
    "CurlyEpsilon": "ε",
    "CurlyTheta": "ϑ",
    "CurlyKappa": "ϰ",
    "CurlyPi": "ϖ",
    "CurlyRho": "ϱ",
    "CurlyPhi": "φ",
    "FinalSigma": "ς",
}
