% Naive reversal.
%? nrev([1,2,3,4,5], R)
%? nrev([A,b,A], R)
%? app(X, Y, [a,b,c])
%? app([a], Y, Z)
nrev([], []).
nrev([X|Xs], Ys) :- nrev(Xs, Zs), app(Zs, [X], Ys).

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
