% N queens, placed column by column.
%? queens(5, Qs)
%? count(4, N)
queens(N, Qs) :- numlist(1, N, Rows), place(Rows, [], Qs).

place([], Qs, Qs).
place(Rows, Placed, Qs) :-
    select(Q, Rows, Others),
    \+ attacks(Q, 1, Placed),
    place(Others, [Q|Placed], Qs).

attacks(Q, D, [P|_]) :- abs(Q - P) =:= D.
attacks(Q, D, [_|Ps]) :- E is D + 1, attacks(Q, E, Ps).

count(N, Count) :- findall(Qs, queens(N, Qs), All), length(All, Count).
