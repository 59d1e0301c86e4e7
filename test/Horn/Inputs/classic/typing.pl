% Type inference for the lambda calculus: unification does all the work.
%? type_of([], lam(f, lam(x, app(var(f), app(var(f), var(x))))), T)
%? type_of([], lam(x, app(var(x), var(x))), T)
%? type_of([n-int], pair(var(n), lam(y, var(y))), T)
type_of(Env, var(X), T) :- lookup(Env, X, T).
type_of(Env, lam(X, Body), (A -> B)) :- type_of([X-A|Env], Body, B).
type_of(Env, app(F, X), B) :- type_of(Env, F, (A -> B)), type_of(Env, X, A).
type_of(Env, pair(L, R), A * B) :- type_of(Env, L, A), type_of(Env, R, B).

lookup([Y-U|Env], X, T) :- ( X == Y -> T = U ; lookup(Env, X, T) ).
