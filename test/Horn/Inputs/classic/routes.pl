% Routes through a graph, a search tree, and a dictionary with holes.
%? shortest(a, e, Route)
%? neighbours(From, All)
%? tree_sort([d,a,c,b], S)
%? serial([c,a,c,b], Ns)
road(a, b, 3).
road(b, c, 1).
road(a, c, 7).
road(c, d, 2).
road(d, e, 2).
road(b, e, 9).

linked(X, Y, D) :- road(X, Y, D) ; road(Y, X, D).

route(To, To, Seen, Route, 0) :- reverse(Seen, Route).
route(From, To, Seen, Route, Total) :-
    From \== To, linked(From, Next, D), \+ memberchk(Next, Seen),
    route(Next, To, [Next|Seen], Route, Rest), Total is D + Rest.

shortest(From, To, Route) :-
    setof(D-R, route(From, To, [From], R, D), [_-Route|_]).
neighbours(From, All) :- bagof(To, D^linked(From, To, D), All).

tree_sort(Xs, Ys) :- foldl(insert, Xs, nil, Tree), walk(Tree, Ys, []).

insert(X, nil, node(nil, X, nil)).
insert(X, node(L, Y, R), node(M, Y, R)) :- X @< Y, insert(X, L, M).
insert(X, node(L, Y, R), node(L, Y, M)) :- X @>= Y, insert(X, R, M).

walk(nil) --> [].
walk(node(L, X, R)) --> walk(L), [X], walk(R).

serial(Keys, Numbers) :- maplist(enter(Tree), Keys, Numbers), count(Tree, 1, _).

enter(entry(K, V, _, _), K, W) :- !, V = W.
enter(entry(J, _, L, R), K, V) :- ( K @< J -> enter(L, K, V) ; enter(R, K, V) ).

count(T, N, N) :- var(T), !.
count(entry(_, M, L, R), N, P) :- count(L, N, M), O is M + 1, count(R, O, P).
