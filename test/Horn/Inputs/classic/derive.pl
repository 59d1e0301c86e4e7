% Symbolic differentiation and simplification.
%? slope((x + 1) * (x^3 - log(x)), x, D)
%? d(sin(x) / y, x, D)
slope(F, X, Simple) :- d(F, X, D), simplify(D, Simple).

d(U + V, X, A + B) :- !, d(U, X, A), d(V, X, B).
d(U - V, X, A - B) :- !, d(U, X, A), d(V, X, B).
d(U * V, X, A * V + U * B) :- !, d(U, X, A), d(V, X, B).
d(U / V, X, (A * V - U * B) / V^2) :- !, d(U, X, A), d(V, X, B).
d(U^N, X, N * U^M * A) :- !, integer(N), M is N - 1, d(U, X, A).
d(log(U), X, A / U) :- !, d(U, X, A).
d(sin(U), X, cos(U) * A) :- !, d(U, X, A).
d(X, X, 1) :- !.
d(_, _, 0).

simplify(T, T) :- atomic(T).
simplify(T, S) :-
    compound(T), T =.. [F|Args], maplist(simplify, Args, New),
    U =.. [F|New], ( rule(U, S) -> true ; S = U ).

rule(X + 0, X).
rule(X * 1, X).
rule(1 * X, X).
rule(_ * 0, 0).
