% The towers of Hanoi as a grammar of moves, and Takeuchi's function.
%? hanoi(3, Moves)
%? tak(6, 4, 2, A)
:- op(200, xfx, to).

hanoi(N, Moves) :- phrase(moves(N, left, right, middle), Moves).

moves(0, _, _, _) --> [].
moves(N, A, B, C) -->
    { N > 0, M is N - 1 }, moves(M, A, C, B), [A to B], moves(M, C, B, A).

tak(X, Y, Z, Z) :- X =< Y.
tak(X, Y, Z, A) :-
    X > Y, X1 is X - 1, Y1 is Y - 1, Z1 is Z - 1,
    tak(X1, Y, Z, P), tak(Y1, Z, X, Q), tak(Z1, X, Y, R), tak(P, Q, R, A).
