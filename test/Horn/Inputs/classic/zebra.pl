% A puzzle of houses, solved by filling in a term with holes.
%? owner(fish, Who)
%? street(S)
owner(Pet, Who) :- street(S), has(house(_, Who, Pet), S).

street(S) :-
    length(S, 3),
    has(house(red, painter, _), S),
    has(house(_, baker, dog), S),
    left_of(house(green, _, _), house(blue, _, _), S),
    beside(house(_, _, cat), house(_, sailor, _), S),
    has(house(_, _, fish), S).

has(X, [X|_]).
has(X, [_|Xs]) :- has(X, Xs).

left_of(A, B, [A,B|_]).
left_of(A, B, [_|Xs]) :- left_of(A, B, Xs).

beside(A, B, S) :- left_of(A, B, S) ; left_of(B, A, S).
