% Quicksort with a difference list, and merge sort.
%? qsort([27,4,19,4,0,33,-2], S)
%? merge_sort([3,1.5,2,9,1], S)
qsort(Xs, Ys) :- qsort(Xs, Ys, []).

qsort([], Ys, Ys).
qsort([P|Xs], Ys, Rest) :-
    split(Xs, P, Small, Large),
    qsort(Small, Ys, [P|Middle]),
    qsort(Large, Middle, Rest).

split([], _, [], []).
split([X|Xs], P, [X|S], L) :- X =< P, split(Xs, P, S, L).
split([X|Xs], P, S, [X|L]) :- X > P, split(Xs, P, S, L).

merge_sort([], []).
merge_sort([X], [X]).
merge_sort([A,B|Xs], Ys) :-
    deal([A,B|Xs], L, R), merge_sort(L, SL), merge_sort(R, SR), mix(SL, SR, Ys).

deal([], [], []).
deal([X|Xs], [X|L], R) :- deal(Xs, R, L).

mix([], Ys, Ys) :- !.
mix(Xs, [], Xs) :- !.
mix([X|Xs], [Y|Ys], [Z|Zs]) :-
    (   X =< Y
    ->  Z = X, mix(Xs, [Y|Ys], Zs)
    ;   Z = Y, mix([X|Xs], Ys, Zs)
    ).
