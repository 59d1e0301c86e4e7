app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).

main(L) :- app([a], [b], L).
