"""Makes cases/released-values.tsv: the InputForm that the first release gives for seeded statements of every kind.

The record was made by running this file with a checkout of that release first on the path:

    PYTHONPATH=path/to/release python tests/support/released_values.py > tests/cases/released-values.tsv

It came out the same under two values of PYTHONHASHSEED, and with `--cache FOLDER`, empty and filled. Do not make it
again with later code: it is there to show what later code changes. The five rows with (1 + I X) hold the covariant
form of that release's sum of components, which is the one change of form that is meant.

Each statement runs in a new session. Those that give an error are left out, and a long result is kept as a digest.
The statements avoid what that release got wrong, so that correcting it changes no row: rules, Vary, Rank or Fierz on
tensors above a contracted denominator, a numerator that vanishes, and one bilinear spelt two ways in denominators.
"""

import argparse
import hashlib
import random
import re

from sigma_nb import Session, SigmaError

LONGEST_TEXT = 600
MOST_TERMS = 3000

DECLARATIONS = {
    "k p q A": "Vector",
    "F B": "Form[2]",
    "H": "Form[3]",
    "K": "Form[4]",
    "P": "Form[5], SelfDual",
    "M": "Form[5], AntiSelfDual",
    "T": "Tensor[2]",
    "U": "Tensor[3]",
    "h": "Tensor[2], Symmetric",
    "t": "Tensor[2], Symmetric, Traceless",
    "V": "Tensor[2], Traceless",
    "R": "Riemann",
    "W": "Weyl",
    "θ χ": "Spinor[Upper]",
    "ρ ω": "Spinor[Lower]",
    "u v": "Spinor[Upper], Commuting",
    "w z": "Spinor[Lower], Commuting",
    "λ": "Spinor[Upper], Pure",
    "ψ": "Spinor[Upper], Vector",
    "ξ": "Spinor[Upper], Vector, GammaTraceless",
    "ζ": "Spinor[Lower], Form[2]",
}
TENSOR_RANKS = {name: rank for rank, names in enumerate(["kp", "FThtV", "HU", "KRW", "PM"], 1) for name in names}
INDEX_NAMES = "abcdefgijlmnors"

# In a template, ‹x|y› is a choice, and #name is one of PHRASES[name]. § is S or G, and ¶ is SB or G to match: one
# spelling for the whole statement. A line "setup ⊢ statement" has a setup besides the declarations that it needs.
PHRASES = {
    "number": "‹2|3|-1|1/2|-2/3|5›",
    "scalar": "‹2|-3|1/2|x|x y|(x + 1)|(x - y)|1/x|x/(x + y)|I|(1 + I)|I x|Sqrt[2]|Sqrt[x]|Exp[x]|x^2|Sqrt[-3]|0.25›",
    "root": "‹Sqrt[8]|Sqrt[x + 1]|Sqrt[x y]|x^(1/3)|2^(2/3)|Exp[I x]|Exp[-x]|Exp[x + y]|1/Sqrt[x]|1/(1 + Sqrt[2])|Pi|"
    "1/(x + I)|Sqrt[1/2]|(x^2 - y^2)/(x - y)|Sqrt[4 x]|Sqrt[y - x]|x^(3/2)›",
    "dot": "‹k[i] k[i]|p[i] p[i]|k[i] p[i]|p[j] q[j]|k[j] k[j]|F[i,j] F[i,j]|h[i,i]|k[i] h[i,j] p[j]|k[0]›",
    "sum": "‹#dot|#dot + x^2|k[i] k[i] - p[i] p[i]|p[i] p[i] - k[i] k[i]|(k[i] + p[i]) (k[i] + p[i])|"
    "2 k[i] p[i] - x|x - #dot|2 k[i] k[i] + 4 q[j] q[j]|(k[i] - p[i]) (k[i] + p[i])|k[i] k[i] p[j] p[j] - 1|-#dot›",
    "below": "‹1/(#sum)|1/(#sum)|1/(#sum)^2|Sqrt[#sum]|1/Sqrt[#sum]|Exp[#dot]|x/(#sum)|(#sum)^(3/2)›",
    "bilinear": "‹k[i] (u**§[i]**v)|k[i] (u**§[i]**u)|p[i] (w**¶[i]**z)|k[i] (w**¶[i]**w)|u**w|z**v|"
    "F[i,j] (u**§[i,j]**w)|H[i,j,l] (u**§[i,j,l]**v)|(u**§[i]**v) (w**¶[i]**z)|u**§[0]**v›",
    "open": "‹G[a]|S[a]|SB[a]|G[a,b]|S[a,b]|(G[a]**G[b])|(S[a]**SB[b,c,d])|k[a] G[a]|p[a] S[a]|k[a]|F[a,b] G[b]›",
    "product": "‹S[a,b,c]**SB[d,e,f]|S[a,b]**S[c,d,e,f]|SB[a,b,c,d,e]**S[f]|S[a,b,c,d,e,f]|SB[a,b,c,d,e,f,g]|"
    "G[a]**G[b,c]|G[a,b]**G[c,d]|S[a]**SB[b]**S[c]|SB[a]**S[b,c,d,e,f,g]|H[a,e,f] S[e,f]**S[b,c,d,g,i]|G[a,b,c]**G[d]›",
    "written": "‹((#product) //. Rule1)|((#product) //. Rule1)|Recover[#product]|Recover[#product]|Compact[#product]|"
    "((#product) /. Rule2)|((#product) /. Rule2 /. Rule3)|Recover[(#product) //. Rule1]|"
    "(Recover[#product] //. Rule1)|Compact[(#product) //. Rule1]›",
    "current": "‹θ**G[a]**χ|θ**S[a]**χ|χ**G[a]**θ|χ**S[a]**θ|ρ**G[a]**ω|ρ**SB[a]**ω|u**G[a]**v|u**S[a]**v|"
    "w**SB[a]**z|w**G[a]**z|k[i] (θ**G[a,i]**ρ)|k[i] (θ**S[a,i]**ρ)|F[i,j] (θ**G[a,i,j]**θ)|F[i,j] (θ**S[a,i,j]**θ)›",
    "field": "‹F[a,b] F[a,b]|F[a,b] G[a,b]|F[a,c] F[c,b]|k[a] k[b] G[a]**G[c]**G[b]|(k[a] A[a])^2|k[a] F[a,b] A[b]|"
    "A[a] k[b] S[a]**SB[b]|A[a] (θ**§[a]**χ)|F[a,b] (θ**§[a,b,c]**θ)|x k[a] k[a] + A[a] A[a]|k[a] A[b] - x F[a,b]›",
    "rule": "‹k -> p|k -> p - k|A -> x k|F -> 0|F[m_,n_] :> k[m] A[n] - k[n] A[m]|A[m_] :> F[m,n] p[n]|θ -> χ|"
    "θ -> θ + 2 χ|k[m_] :> q[m] + p[m]|{k -> A, A -> k}|F -> B|χ -> p[m] G[m]**ρ|χ -> p[m] SB[m]**ρ›",
    "contraction": "‹k[m_] k[m_] -> 0|k[m_] A[m_] -> y|A[m_] A[n_] :> Eta[m,n]|k[m_] F[m_,n_] -> 0|x -> 2|a -> 0|"
    "{a -> b, b -> a}|k[a] -> p[a]|A[m_] A[m_] -> x^2|c -> d›",
    "even": "Ten = ‹2|4|6|8|12›",
    "odd": "Ten = ‹3|5|7|9|11›",
    "dirac": "‹G[a]**G[b]**G[a]|G[a,b]**G[c]**G[a,b]|G[a,b]**G[b,c]|Tr[G[a]**G[b]]|G[a,b]**G[c,d]**G[a]|Eta[a,a]|"
    "k[a] G[b]**G[a]**G[b]|G[a,b,c]**G[a,b,d]|Tr[G[a,b]**G[a,c]]|G[a]**G[b,c]**G[d]|G[a,b,c]**G[d,e]**G[a,b,c]›",
}

TEMPLATES = {
    "scalars": """
        #scalar #root + #scalar
        (#scalar + #root)^‹2|3|-1›
        #scalar #open ‹#root|/#scalar›
        (#scalar G[a] + #root k[a])**(#scalar G[‹a|b›])
        X = #scalar #root #open; x = #number ⊢ X
        (#scalar #root S[a] + y S[a]) /. ‹x -> 4|x -> y|y -> x^2|{x -> y, y -> x}|x -> I›""",
    "denominators": """
        #below
        #below #open
        #below ‹+|-|*|/› (#below)
        #scalar (#dot) #below
        (#dot)/(#sum) + #number (#dot)/(#sum)
        #below G[a] + #below ‹k[a]|G[a]|p[b] G[a,b]›
        (k[a] G[a] + x)**(‹k|p›[b] G[b] ‹+|-› x)/(#sum)""",
    "denominators-cancelling": """
        X = #sum ⊢ ‹X/X|X^2/X|X (1/X)|(1/X) X^2|Sqrt[X]^2|Sqrt[X] Sqrt[X]|X/Sqrt[X]|1/(1/X)|1/X + 1/(-X)› ‹|#open›
        X = #sum; Y = #sum ⊢ ‹(X + Y)/(X Y) - 1/X|X/(X + Y) + Y/(X + Y)|(X^2 - Y^2)/(X - Y)|1/(1/X + 1/Y)|Sqrt[X/Y]›
        X = #open/(#sum) ⊢ ‹X (#sum)|X - X|X + X|X X|X/2 + x X|Length[X]|First[X]|X (#dot)›
        X = #sum ⊢ ‹X/(2 X)|Sqrt[4 X]|Sqrt[-X]|Sqrt[X] Sqrt[-X]|Exp[X] Exp[-X]|1/(x X + X)|Sqrt[X]^3› ‹|#open›
        ‹k[i] k[i]|p[i] p[i]|k[i] p[i]|(k[i] k[i] + p[i] p[i])› ‹|#open›/(k[j] k[j] ‹+|-› p[j] p[j])""",
    "denominators-bilinears": """
        ‹1/(#bilinear)|Sqrt[#bilinear]|1/(#bilinear + x)|1/(#bilinear - #dot)› ‹|#open›
        (#bilinear)/(#bilinear) ‹|#open›
        1/(#bilinear) ‹+|-› #number/(#bilinear)
        X = #bilinear ⊢ ‹X/X|X^2/X|(1/X) X|Sqrt[X]^2|X/(X + 1)|1/X - 1/(2 X)› ‹|#open›
        ‹(u**§[a]**v)|(w**¶[a]**z)|(§[a]**u)|(¶[a]**w)|(θ**§[a]**χ)›/(#bilinear)""",
    "denominators-operations": """
        (#below ‹G[a]|S[a,b]|›) /. ‹x -> 2|x -> y|k -> 2 k|k -> p|p -> k + q|a -> c|k[m_] k[m_] -> y›
        ‹Symmetrize|AntiSymmetrize›[{a,b}, #below ‹k[a] p[b]|G[a]**G[b]|k[a] G[b]›]
        Tr[(k[a] G[a] + x)**G[c]**(p[b] G[b] + x)**G[‹c|d›]] #below
        ‹Simplify|Recover|Compact|Length|Last›[#below ‹G[a]**G[b,c]|S[a]**SB[b]›]
        Rank[#below G[a]**G[b,c], ‹1|3›]
        X = #sum ⊢ ‹X/X == 1|1/X + 1/X == 2/X|1/X == 1/(#sum)|X G[a]/X^2 == G[a]/X›
        ‹Clear[Ten]|Ten = 4|Ten = 11› ⊢ (#dirac) #below""",
    "written-forms": "#written",
    "written-sums": """
        X = #written ⊢ ‹X|X + X|X - X|-X|#scalar X|X/#scalar|X + #scalar X|X + 0|X (k[r] k[r])|X/(k[r] k[r])|Par[X]›
        Y = #product; X = ‹Y //. Rule1|Recover[Y]|Compact[Y]|Y /. Rule2› ⊢ ‹X + Y|Y + X|2 X - Y|X + Y[[1]]|X == Y›
        Y = #product ⊢ ‹Recover[Y]|Compact[Y]|(Y /. Rule2)› + ‹(Y //. Rule1)|Recover[x Y]|Compact[Y]|(Y /. Rule2)›""",
    "written-operations": """
        X = #written ⊢ X /. ‹a -> r|{a -> b, b -> a}|a -> 0|x -> 2|H -> 2 H|k -> p|H[m_,n_,o_] :> K[m,n,o,s] k[s]›
        X = x #written ⊢ X /. x -> ‹2|y|0›
        X = #written ⊢ ‹Symmetrize|AntiSymmetrize›[‹{a,b}|{a,c}|{a,d}›, X]
        X = #written ⊢ ‹X^1|X^2|X k[a]|X Eta[a,r]|X k[r]|X**G[a]|Expand[X]|Simplify[X]|X[α,β]|InputForm[X]›
        Same[Z_] := Z; X = #written ⊢ ‹Same[X]|{X, 2 X}|X //. Rule1|Recover[X]|Compact[X]|Vary[X, H -> 2 H]›""",
    "written-positions": """
        X = #written ⊢ ‹X[[1]]|X[[-1]]|X[[1;;2]]|Length[X]|Take[X, 2]|Drop[X, 1]|Last[X]|X[[1]] + X[[2]]›
        X = #written ⊢ Rank[X, ‹1|2|3|4|6|{2, 4}|{3, 7}›]
        Ten = ‹3|5|7›; X = ‹G[a,b]**G[c]|G[a,b]**G[c,d]|G[a,b,c]**G[d,e]› //. Rule1 ⊢ ‹X|2 X|X[[-1]]|Rank[X, 2]›""",
    "bilinear-spelling": """
        #current + #number (#current)
        (#current) ‹(#current)|G[a]|S[a]|SB[b]|k[a]|((#current) /. a -> b)›
        X = θ**‹G|S›[a]**χ; Y = ‹θ|χ›**‹G|S›[a]**‹θ|χ|χ› ⊢ ‹X + Y|Y + 2 X|X - Y + X|X Y|Simplify[X + Y]|{X, Y}›
        X = #current ⊢ ‹Simplify[X]|X[[1]]|Compact[X]|Recover[X]|X //. Rule1|X /. Rule2|X^2|X + 0 (#current)›
        θ**‹G|S›[a]**‹G[b]|SB[b]|S[b,c]|G[b,c]›**‹χ|ρ|G[d]**χ|G[d]**ρ›
        ‹G[a]**θ|S[a]**θ|θ**G[a]|θ**S[a]› + ‹G[a]**χ|S[a]**χ|S[a]**θ|k[a] ρ|k[b] G[a,b]**ρ›""",
    "bilinear-spelling-rules": """
        (#current) /. ‹#rule|#rule|u -> v|ρ -> ω|ρ -> k[m] ‹G|S›[m]**θ|x -> 1|a -> b|a -> 0›
        (#current + #current) /. #rule
        Vary[#current, ‹#rule|θ -> F[m,n] ‹G|S›[m,n]**θ|ρ -> k[m] ‹G|S›[m]**θ|u -> v›]
        J[a_] := #current ⊢ ‹J[b]|J[b] J[b]|J[b] k[b]|J[a] + #current|J[0]›
        J[X_, Y_] := X**‹G|S›[a]**Y ⊢ J[‹θ|χ|u›, ‹χ|v|k[m] G[m]**ρ|k[m] SB[m]**ρ›]
        (A[a] ‹G[a]|S[a]|k[a]|(#current)›) /. A[a_] :> #current""",
    "fierz": """
        Fierz[‹θ|χ|u|λ›[α] ‹θ|χ|u|v|λ|ρ|w›[β], {α,β}]
        Fierz[‹ρ|w›[α] ‹ρ|ω|w|z›[β], {α,β}]
        Fierz[‹S[a][α,β] S[a][γ,δ]|S[a][α,β] SB[a][γ,δ]|Delta[α,β] Delta[γ,δ]|S[a,b][α,β] S[a,b][γ,δ]›, #pairs]
        Fierz[‹S[a,b,c][α,β] ‹S|SB›[a,b,c][γ,δ]|S[a][α,β] S[a,b,c][γ,δ]|S[a][α,β] S[b][γ,δ]›, #pairs]
        Fierz[‹G[][α,β] G[][γ,δ]|G[a][α,β] G[a][γ,δ]|G[a,b][α,β] G[a,b][γ,δ]›, {α,δ}, {γ,β}]
        Fierz[(θ**‹G|S›[a]**χ) ‹(u**‹G|S›[a]**v)|(ρ**‹G|SB›[a]**ω)›, ‹{θ,u}|{θ,ρ}|{χ,v}|{θ,χ}|{χ,ω}›]
        Fierz[(u**‹G|S›[a]**v) (‹G|S›[a]**θ), {‹u|v›,θ}]""",
    "brackets": """
        ‹Symmetrize|AntiSymmetrize›[‹{a,b}|{a,c}|{a,b,c}|{b,c,d}›, ‹#product|k[a] F[b,c]|R[a,b,c,d]|T[a,b] T[c,d]›]
        ‹Symmetrize|AntiSymmetrize›[‹{α,β}|{α,γ}|{α,β,γ}›, S[‹a|a,b,c›][α,β] ‹S[a][γ,δ]|ρ[γ]|S[a,b][γ,δ]›]
        AntiSymmetrize[{a,b}, ‹Symmetrize|AntiSymmetrize›[{‹b|c›,d}, ‹Eta[a,c] G[b,d]|U[a,b,c] k[d]|h[a,c] F[b,d]›]]""",
    "rules": """
        (#field) /. #rule
        (#field) ‹/.|//.› #contraction
        (#field) /. #rule /. #contraction""",
    "vary": "Vary[#field, #rule]",
    "definitions": """
        J[m_] ‹:=|=› ‹F[m,a] G[a]|k[m] k[a] G[a]|G[a]**G[m]**G[a]|x G[m]› ⊢ ‹J[a]|J[a]**J[a]|J[a]**J[b]|J[0]|Tr[J[b]]›
        J[X_, Y_] := X**Y ‹+|-› Y**X ⊢ J[‹G[a]|G[a,b]|k[a] G[a]|F[a,b] G[a,b]›, ‹G[c]|G[c,d]|H[a,b,c] G[a,b,c]›]
        X ‹:=|=› #dirac; Ten = ‹10|10|4› ⊢ ‹X|2 X|X + X|X X›
        X = ‹SB[a]**S[b]|S[a]**SB[b]|S[a,b]›; Y = ‹SB[c]**S[d]|S[c,d]|S[c]|SB[c]› ⊢ ‹X**Y|Y**X|X**X|NWSE[X, Y]›
        #dirac; #dirac ⊢ ‹%|%%|2 %|{%, %%}›""",
    "positions": """
        (#product)[[‹1|2|-1|{1,3}|2;;3›]]
        ‹First|Last|Length›[‹#product|#field›]
        ‹Take|Drop›[#product, ‹1|2|-2|{2,3}›]
        Rank[‹#product|#field›, ‹0|1|2|3|4|{1,3}|{0,4}›]""",
    "solve": """
        Solve[G[a]**G[b] == #number x Eta[a,b] + y ‹G[b]**G[a]|G[a,b]|Eta[a,b]›, {x, y}]
        ‹Ten = 10|#even|#odd|Clear[Ten]› ⊢ Solve[G[‹a|a,d›]**G[b,c]**G[a‹|,d›] == x G[b,c], {x}]
        Solve[#scalar S[a,b,c]**SB[d]**S[a,b,c] == ‹x1|(x1 + 2 x2)› S[d], {x1, x2}]
        Relations[{#riemann, #number #riemann, #riemann}]
        Relations[{G[a]**G[b], #number G[b]**G[a], ‹Eta[a,b]|G[a,b]›, ‹G[b,a]|G[c]**G[a,b]**G[c]›}]
        Simplify[#riemann + #scalar #riemann]
        Simplify[S[a][α,β] S[a][γ,δ] + #number S[a][β,γ] S[a][α,δ] + ‹|x |2 ›S[a][γ,α] S[a][β,δ]]""",
    "equations": """
        ‹Ten = 10|#even|#odd|Clear[Ten]› ⊢ G[a]**G[b]**G[a] == ‹(2 - Ten)|(2 - Ten)|-8|Ten› G[b]
        #riemann == ‹|2 |1/2 ›#riemann
        θ**‹G|S›[a‹|,b,c›]**χ == ‹|-›χ**‹G|S›[a‹|,b,c›]**θ
        ‹Symmetrize|AntiSymmetrize›[{α,β,‹γ|δ›}, S[a][α,β] S[a][γ,δ]] == 0
        (‹λ|u›**§[a]**‹λ|u|θ›) (§[a]**‹λ|u|θ›) == 0
        Distinct[{a,b‹|,c›}, G[a]**G[b]**G[c] == ‹|-›G[‹a,b,c|b,a,c›]]
        X = #product ⊢ X == ‹Recover[X]|(X //. Rule1)|-X|Drop[X, 1]|Take[X, 1] + Drop[X, 1]›""",
    "dimension-specialised": """
        Clear[Ten] ⊢ (#dirac) /. Ten -> ‹3|4|5|10|11|26›
        Clear[Ten]; X = #dirac; ‹#even|#odd|Ten = 10› ⊢ ‹X|2 X|X + X|X**G[r]|X X|X == X›
        Clear[Ten]; X = #dirac ⊢ ‹X/Ten|(Ten - 2) X|X/(Ten - 1)|Sqrt[Ten] X|(X /. Ten -> 4) Eta[r,r]›
        ‹Clear[Ten]|Ten = 4|Ten = 11›; SpinorDimension = ‹4|16|x› ⊢ Tr[#dirac]""",
    "epsilon": """
        Ten = 3 ⊢ Epsilon[a,b,c] ‹Epsilon[‹a|d›,‹b|e›,‹c|f›]|G[‹a|d›,b]|G[c]|G[a,b,c]|k[a] p[b]|H[a,b,c]|G[d]›
        Ten = 4 ⊢ Epsilon[a,b,c,‹d|0›] ‹Epsilon[‹a|g›,‹b|e›,‹c|f›,‹d|i›]|G[c,d]|F[a,b] F[c,d]|R[a,b,c,e]|G[a]**G[e]›
        Epsilon[a,b,c,d,e,f,g,i,j,l] ‹S[l]|SB[g,j,l]|S[f,g,i,j,l]|S[j,l]|S[l,m]|G[j,l]|P[a,b,c,d,e]|M[a,b,c,d,m]|S[m]›
        Epsilon[a,b,c,d,e,f,g,i,j,l] Epsilon[b,a,c,d,e,f,‹g|m›,‹i|n›,‹j|o›,‹l|r›]
        Ten = 5 ⊢ Epsilon[‹a|1›,b,c,d,‹e|0›] ‹G[b,c]|G[b]**G[f]|G[b,c,d]|F[b,c]›""",
    "chirality-matrix": """
        Ten = 4; X = G[0,1,2,3] ⊢ ‹X**#few|#few**X|X**#few**X|Tr[X**#few**#few]|(1 + I X)**#few**(1 - I X)›
        X = G[0,1,2,3,4,5,6,7,8,9] ⊢ ‹X**#few|#few**X|X**#few**X|X**θ|X**ρ|θ**X**G[a]**χ|X**X›
        Ten = 6; X = G[0,1,2,3,4,5] ⊢ ‹X**#few|X**#few + #few**X|Tr[X**G[e,f,g]**G[i,j,l]]›""",
}
PHRASES |= {
    "pairs": "‹{α,δ}, {γ,β}|{α,γ}, {β,δ}|{α,δ}|{α,β}, {γ,δ}›",
    "riemann": "‹R|R|W›[a,b,c,d] ‹R|R|W›[‹a,b,c,d|a,c,b,d|a,d,b,c|c,d,a,b›]",
    "few": "G[‹a|b|a,b|c,d|a,b,c|0|1,2›]",
}


def filled(template, rng):
    spelling = rng.choice([{"§": "G", "¶": "G"}, {"§": "S", "¶": "SB"}])
    while "#" in template or "‹" in template:
        template = re.sub(r"#([a-z]+)", lambda found: PHRASES[found[1]], template)
        template = re.sub(r"‹([^‹›]*)›", lambda found: rng.choice(found[1].split("|")), template)
    return template.translate(str.maketrans(spelling))


def index_lists(rng, ranks, most_free=5, integers=0.0):
    """Indices for factors of these ranks. No name occurs more than twice, or twice in one factor."""
    lists = [[] for _ in ranks]
    names = iter(rng.sample(INDEX_NAMES, len(INDEX_NAMES)) + [f"a{n}" for n in range(40)])
    free = rng.randint(0, most_free)
    while unfilled := [n for n, rank in enumerate(ranks) if len(lists[n]) < rank]:
        if rng.random() < integers:
            lists[rng.choice(unfilled)].append(str(rng.randint(0, 3)))
            continue
        is_summed = len(unfilled) > 1 and sum(ranks) - sum(map(len, lists)) > free
        name = next(names)
        for n in rng.sample(unfilled, 2 if is_summed else 1):
            lists[n].append(name)
    return [",".join(rng.sample(indices, len(indices))) for indices in lists]


def matrices(rng, lists, is_chiral, is_barred=None):
    """A matrix for each list of indices. Odd chiral ones alternate between S and SB."""
    is_barred = rng.random() < 0.5 if is_barred is None else is_barred
    for indices in lists:
        is_odd = indices.count(",") % 2 == 0
        yield f"{'G' if not is_chiral else 'SB' if is_odd and is_barred else 'S'}[{indices}]"
        is_barred ^= is_odd


def factors(rng, is_chiral, count=(2, 4), highest=4, **options):
    ranks = [rng.randint(1, highest) for _ in range(rng.randint(*count))]
    return list(matrices(rng, index_lists(rng, ranks, **options), is_chiral))


def chain(rng, is_chiral=None, **options):
    return "**".join(factors(rng, rng.random() < 0.5 if is_chiral is None else is_chiral, **options))


def many_free(rng):
    names = rng.sample(INDEX_NAMES, rng.randint(6, 7))
    product = "**".join(matrices(rng, names, rng.random() < 0.5))
    return rng.choice(["{}", "Tr[{}]", "Rank[{}, 4]", "({})[[5;;9]]", "Compact[{}]", "Length[{}]"]).format(product)


def explicit_indices(rng):
    found = factors(rng, rng.random() < 0.6, count=(2, 3), highest=3, most_free=3)
    ends = rng.choice([["α,β", "β,γ", "γ,δ"], ["α,β", "γ,β", "γ,δ"], ["α,β", "β,α", "γ,δ"], ["α,β", "γ,δ", "δ,ε"]])
    return " ".join(rng.sample([f"{matrix}[{pair}]" for matrix, pair in zip(found, ends)], len(found)))


def with_tensors(rng):
    names = rng.choices(list(TENSOR_RANKS), k=rng.randint(1, 2))
    ranks = [rng.randint(1, 3) for _ in range(rng.randint(0, 2))]
    lists = index_lists(rng, [TENSOR_RANKS[name] for name in names] + ranks, most_free=3)
    tensors = " ".join(f"{name}[{indices}]" for name, indices in zip(names, lists))
    return f"{tensors} {'**'.join(matrices(rng, lists[len(names) :], rng.random() < 0.5))}"


def with_spinors(rng):
    upper, lower = ["θ", "χ", "u", "v", "λ", "ψ[a]", "ξ[a]", "ξ[b]"], ["ρ", "ω", "w", "z", "ζ[a,b]"]
    ranks = [rng.randint(1, 3) for _ in range(rng.randint(1, 3))]
    starts_lower = rng.random() < 0.4
    middle = matrices(rng, index_lists(rng, ranks, most_free=3), rng.random() < 0.5, starts_lower)
    ends_lower = starts_lower == (sum(ranks) % 2 == 1)
    ends = [rng.choice(lower if is_lower else upper) for is_lower in (starts_lower, ends_lower)]
    return "**".join([ends[0], *middle, ends[1]][rng.choice([slice(None), slice(None), slice(1, None), slice(-1)])])


def in_dimension(setup):
    def make(rng):
        product = rng.choice([chain(rng, False, highest=3)] * 3 + [chain(rng, True, highest=3), with_tensors(rng)])
        return f"{filled(setup, rng)} ⊢ {rng.choice(['{}', '{}', 'Tr[{}]']).format(product)}"

    return make


def from_templates(text):
    lines = [line.strip() for line in text.strip().splitlines()]
    return lambda rng: filled(rng.choice(lines), rng)


MAKERS = {
    "chiral": lambda rng: chain(rng, True, highest=5),
    "dirac": lambda rng: chain(rng, False, highest=5),
    "traces": lambda rng: f"Tr[{chain(rng, count=(2, 5), most_free=6)}]",
    "nwse": lambda rng: f"NWSE[{', '.join(factors(rng, True, highest=3))}]",
    "spinor-indices": explicit_indices,
    "many-free": many_free,
    "tensors": with_tensors,
    "spinors": with_spinors,
    "components": lambda rng: rng.choice(["", "k[0] ", "F[1,a] ", "Eta[0,a] "]) + chain(rng, highest=3, integers=0.4),
    "dimension-even": in_dimension("#even"),
    "dimension-odd": in_dimension("#odd"),
    "dimension-symbolic": in_dimension("Clear[Ten]"),
} | {kind: from_templates(text) for kind, text in TEMPLATES.items()}
USUAL_ROWS = 60
ROWS = {"many-free": 30, "tensors": 130, "spinors": 130, "denominators": 160, "written-operations": 140}
ROWS |= dict.fromkeys(["denominators-cancelling", "denominators-bilinears", "written-sums", "rules"], 110)
ROWS |= dict.fromkeys(["bilinear-spelling", "bilinear-spelling-rules"], 110)


def declarations_for(text):
    words = set(re.findall(r"\w+", text))
    for names, kind in DECLARATIONS.items():
        if used := [name for name in names.split() if name in words]:
            yield f"Declare[{used[0] if len(used) == 1 else '{' + ', '.join(used) + '}'}, {kind}]"


def result_of(setup, statement, cache=False):
    session = Session(cache=cache)
    session.run(setup)
    return session.run(statement)


def recorded(result):
    text = str(result)
    if len(text) <= LONGEST_TEXT:
        return text
    return f"{text[:80]}… {len(text)} characters, sha256 {hashlib.sha256(text.encode()).hexdigest()[:16]}"


def spells_a_bilinear_two_ways(text):
    bilinears = set(re.findall(r"([uvwz])\*\*(G|SB?)(\[[^]]*]\*\*[uvwz])", text))
    return len({(left, rest) for left, _, rest in bilinears}) < len(bilinears)


def rows_of(kind, cache):
    rng, seen, wanted = random.Random(kind), set(), ROWS.get(kind, USUAL_ROWS)
    rows = []
    for _ in range(20 * wanted):
        text = MAKERS[kind](rng)
        if text in seen:
            continue
        seen.add(text)
        setup, _, statement = (part.strip() for part in text.rpartition("⊢"))
        setup = "; ".join(filter(None, [*declarations_for(text), setup]))
        try:
            result = result_of(setup, statement, cache)
            if hasattr(result, "__len__") and len(result) > MOST_TERMS:
                continue
            expected = recorded(result)
        except SigmaError:
            continue
        if kind == "denominators-bilinears" and spells_a_bilinear_two_ways(str(result)):
            continue
        # Zeros say little, and random indices give many.
        if expected != "0" or sum(row[-1] == "0" for row in rows) < wanted // 8:
            rows.append((kind, setup, statement, expected))
        if len(rows) == wanted:
            break
    return rows


def main():
    parser = argparse.ArgumentParser(description="Print the record of released values.")
    parser.add_argument("--cache", metavar="FOLDER", default=False)
    cache = parser.parse_args().cache
    print("kind", "setup", "statement", "expected", sep="\t")
    for kind in MAKERS:
        for row in rows_of(kind, cache):
            print(*row, sep="\t", flush=True)


if __name__ == "__main__":
    main()
