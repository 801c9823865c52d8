(* sigma_nb Save format 1, written by sigma_nb 0.1.0. Read it with <<. *)
Ten = 10;
Declare[F, Form[5], SelfDual];
Declare[W, Weyl];
Declare[λ, Spinor[Upper], Pure];
Declare[ψ, Spinor[Lower], Form[2], GammaTraceless, Commuting];
Declare[h, Tensor[3], Symmetric, Traceless];
Declare[R, Riemann];
Declare[k, Vector];
Declare[p, Vector];
Declare[θ, Spinor[Upper], "\vartheta"];
Declare[T, Tensor[2]];
f[m_] := u G[m] y;
c[1] = 3;
g[n_] = MadeWith[{Metric -> MostlyPlus}, (-n) G[]];
twice[v_] := 2 v;
x = MadeWith[{Ten -> 10, Metric -> MostlyPlus}, 1/(p[d] p[d]) k[a] (θ**G[b,c,a]**θ)];
u = MadeWith[{Ten -> 10}, (10) G[]];
y = Factor[-1 + z^2];
dual = MadeWith[{Ten -> 10, Metric -> MostlyPlus}, (S[a,b,c,d,e,f] /. Rule1)];
n = 5;
l = {(MadeWith[{Ten -> 10, Metric -> MostlyPlus}, 1/(p[d] p[d]) k[a] (θ**G[b,c,a]**θ)] == MadeWith[{Ten -> 10, Metric -> MostlyPlus}, 1/(p[d] p[d]) k[a] (θ**G[b,c,a]**θ)]), (a -> b), "s\"\\", (# + y &), k, MatrixForm[{1}], Rule1, (T[a_,b_] :> k[a] p[b]), (c[2] -> 2), HoldForm[1 + 1]};
(* end of Save, checksum 7adca94b7daa3497 *)
