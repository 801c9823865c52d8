"""Declarations, definitions, rules and variations."""

import pytest
from dialogue import converse, notes

from sigma_nb import Session


@pytest.fixture
def session():
    return converse(
        """
        > Declare[{k, p, q}, Vector]; Declare[H, Form[3]]; Declare[{B, F}, Form[2]]; Declare[T, Tensor[2]]
        > Declare[{θ, ψ, χ, ε}, Spinor[Upper]]; Declare[Ψ, Spinor[Upper], Vector]; Declare[R, Riemann]
        """
    )


def test_definitions_keep_their_summed_indices_private(session):
    converse(
        """
        > X[m_] := H[m,a,b] G[a,b]
        > {X[a], X[0], X[a] k[a]}
        {H[a,b,c] G[b,c], H[0,a,b] G[a,b], H[a,b,c] k[a] G[b,c]}
        > W[a_, b_] := AntiSymmetrize[{a,b}, k[a] p[b]]; V[b_, a_] := W[a, b]
        > {W[b,a], W[0,1], W[a,a], V[a,b]}
        {-k[a] p[b] + k[b] p[a], k[0] p[1] - k[1] p[0], 0, -k[a] p[b] + k[b] p[a]}
        > square[m_] := k[m] k[m]; {square[0], square[b]}
        {k[0] k[0], k[a] k[a]}
        > scaled[x_] := x k[a] k[a]; scaled[p[a]]
        k[b] k[b] p[a]
        > Y[a_, n_] = n k[a]; Y[b, 3]
        3 k[b]
        > M[α_, β_] := S[a][α,γ] SB[a][γ,β]; M[γ,α]
        -10 Delta[γ,α]
        """,
        session,
    )


def test_definitions_take_values_too(session):
    converse(
        """
        > commutator[x_, y_] := x**y - y**x; commutator[G[a], G[b]]
        2 G[a,b]
        > skew[x_, m_, n_] := AntiSymmetrize[{m,n}, x]; skew[k[a] p[b], a, b]
        k[a] p[b] - k[b] p[a]
        > current[x_, y_, m_] := x**G[m]**y; current[ψ, θ, a]
        -θ**G[a]**ψ
        > f[0] := 1; f[n_] := n f[n - 1]; f[5]
        120
        > late := z S[a]; z = 2; late
        2 S[a]
        > holds[a_] := G[a]**G[b]**G[c]**G[b] == -8 G[a]**G[c]; holds[b]
        True
        """,
        session,
    )


def test_rules_for_tensors(session):
    converse(
        """
        > H[a,b,c] G[a,b,c] /. H[a_,b_,c_] :> AntiSymmetrize[{a,b,c}, k[a] B[b,c]]/2
        3 B[a,b] k[c] G[a,b,c]
        > F[a,b] F[a,b] /. F[m_,n_] :> k[m] p[n] - k[n] p[m]
        2 k[a] k[a] p[b] p[b] - 2 k[a] k[b] p[a] p[b]
        > T[a,a] + T[0,1] /. T[m_,n_] -> k[m] p[n]
        k[0] p[1] + k[a] p[a]
        > k[a] p[b] /. {k[a_] :> p[a], p[a_] :> k[a]}
        k[b] p[a]
        > {k[a] k[b] /. k[a] -> p[a], k[0] k[b] /. k[0] -> m, k[a] q[a] /. k -> p}
        {k[b] p[a], m k[b], p[a] q[a]}
        > {k[a] H[a,b,c] /. H -> 0, k[a] q[a] /. k -> -k, k[a] /. k -> 2 (p - x q)/3, Ψ[a] /. Ψ -> k θ}
        {0, -k[a] q[a], 2/3 p[a] - 2/3 x q[a], k[a] θ}
        > k[a] //. {k[a_] :> 2 p[a], p[a_] :> 3 q[a]}
        6 q[a]
        """,
        session,
    )


def test_rules_for_contractions(session):
    converse(
        """
        > (k[a] G[a])^4 k[b] /. k[a_] k[a_] -> m^2
        m^4 k[b]
        > (k[a] G[a])**(p[a] G[a]) /. {k[a_] p[a_] -> s, k[a_]^2 -> 0}
        s + k[a] p[b] G[a,b]
        > {k[0] k[0] /. k[a_] k[a_] -> 0, k[a] k[b] /. k[a_] k[a_] -> 0}
        {k[0] k[0], k[a] k[b]}
        > {H[b,c,a] k[a], H[b,a,c] k[a], H[b,c,a] p[a]} /. k[a_] H[a_,m_,n_] :> F[m,n]
        {F[b,c], -F[b,c], H[b,c,a] p[a]}
        > Declare[Ric, Tensor[2], Symmetric]; {R[a,m,a,n], R[m,a,a,n], R[a,b,m,n] F[a,b]} /. R[a_,b_,a_,d_] :> Ric[b,d]
        {Ric[m,n], -Ric[m,n], F[a,b] R[m,n,a,b]}
        > F[a,b] F[b,c] F[c,d] F[d,e] k[e] //. F[m_,n_] k[n_] :> p[i] p[i] k[m]
        k[a] p[b] p[b] p[c] p[c] p[d] p[d] p[e] p[e]
        > G[a]**Ψ[b] k[b] /. k[a_] Ψ[a_] -> θ
        G[a]**θ
        """,
        session,
    )


def test_renaming_and_scalars(session):
    converse(
        """
        > {k[a] p[b] /. {a -> b, b -> a}, k[a] p[b] /. a -> b, k[a] p[b] /. a -> 0, G[a] /. a -> k}
        {k[b] p[a], k[a] p[a], k[0] p[b], G[k]}
        > S[a,b][α,β] S[c][γ,δ] /. γ -> β
        Eta[b,c] S[a][α,δ] - Eta[a,c] S[b][α,δ] + S[a,b,c][α,δ]
        > x^2 y G[a] /. {x -> y, y -> x}
        x y^2 G[a]
        > (1 + x) G[a] /. x -> k[a] k[a]
        G[a] + k[b] k[b] G[a]
        > x + y /. {{x -> 1}, {y -> 2}}
        {1 + y, 2 + x}
        """,
        session,
    )


def test_replacing_spinors_keeps_their_order(session):
    converse(
        """
        > θ**G[a]**ψ /. {θ -> ψ, ψ -> θ}
        -θ**G[a]**ψ
        > x = (θ**G[a]**ψ) (χ**G[a,b,c]**θ) G[b]**ε;
        > (x /. θ -> F[m,n] G[m,n]**χ) == ((F[m,n] G[m,n]**χ)**G[a]**ψ) (χ**G[a,b,c]**(F[m,n] G[m,n]**χ)) G[b]**ε
        True
        > Ψ[a]**G[a,b,c]**Ψ[b] /. Ψ[a_][α_] :> k[a] θ[α] + p[a] χ[α]
        0
        > Ψ[a]**G[b]**Ψ[b] /. Ψ[a_] :> k[a] θ + p[a] χ
        k[a] p[b] (θ**G[b]**χ) - k[b] p[a] (θ**G[b]**χ)
        > ((θ**G[a]**χ) (ψ**G[b]**ε) /. ψ[α_] θ[β_] :> SB[0][α,β]) == χ**S[a]**SB[0]**S[b]**ε
        True
        """,
        session,
    )


def test_variations(session):
    converse(
        """
        > Vary[m^2 k[a] k[a] p[b], {k[a_] :> q[a], m -> 1}]
        2 m k[a] k[a] p[b] + 2 m^2 k[a] p[b] q[a]
        > Vary[k[m] θ**G[m]**ψ, {θ -> χ, ψ -> 0}]
        k[a] (χ**G[a]**ψ)
        > rules = {F[m_,n_] :> ε**(k[m] G[n] - k[n] G[m])**θ, θ -> F[m,n] G[m,n]**ε};
        > x = F[a,b] (θ**G[a,b,c]**θ) G[c]**θ;
        > whole = x /. {F[m_,n_] :> F[m,n] + t ε**(k[m] G[n] - k[n] G[m])**θ, θ -> θ + t F[m,n] G[m,n]**ε};
        > Vary[x, rules] == (Vary[whole, t -> 1] /. t -> 0)
        True
        """,
        session,
    )


def test_contractions_in_denominators(session):
    converse(
        """
        > k[a] k[a] G[c]/(k[b] k[b])
        G[c]
        > propagator = (k[a] G[a] + m)/(k[a] k[a] - m^2); propagator**(k[a] G[a] - m)
        1
        > propagator /. k[a_] k[a_] -> 0
        -1/m - 1/m^2 k[a] G[a]
        > Vary[1/(k[a] k[a]), k[a_] :> p[a]] (k[b] k[b])^2
        -2 k[a] p[a]
        > Sqrt[k[a] p[a]]^2
        k[a] p[a]
        """,
        session,
    )
    assert session.run(f"propagator == {session.run('propagator')}")


def test_a_note_where_a_rule_drops_a_constraint(session):
    session.run("Declare[W, Weyl]; Declare[λ, Spinor[Upper], Pure]; Declare[u, Spinor[Upper], Commuting]")
    assert "W is traceless" in notes(session, "W[a,b,c,d] /. W -> R")[0]
    assert "λ is pure" in notes(session, "λ /. λ -> u")[0]
    assert not notes(session, "R[a,b,c,d] /. R -> W") and not notes(session, "λ /. λ -> 2 λ")


def test_declaring_again_never_changes_an_earlier_result(session):
    converse(
        r"""
        > x = T[a,b] T[b,a]; Declare[T, Tensor[2]]; 2 x
        2 T[a,b] T[b,a]
        > Declare[T, Tensor[2], "\tau"]; x - T[c,d] T[d,c]
        0
        > Declare[T, Form[2]]; x + 1
        Error: T has been declared otherwise
        > y = 1/(k[a] k[a]); Clear[k]; 2 y
        Error: k has been cleared
        """,
        session,
    )


def test_no_term_is_shown_that_is_zero_by_itself():
    converse(
        """
        > Declare[F, Form[5], SelfDual]; Declare[θ, Spinor[Upper]]; Declare[R, Riemann]
        > {F[a,b,c,d,e]^2 + 1, R[a,b,c,d] G[a,b]**G[c,d], (θ**G[a,b,c]**θ) G[b,c]**θ}
        {1, -2 R[a,b,a,b], 0}
        > Length[(F[a,b,c,d,e] S[a,b,c,d,e])**(F[a,b,c,d,e] SB[a,b,c,d,e])]
        0
        """,
        Session(cache=False),
    )
