% The sieve of Eratosthenes, and Fibonacci numbers with a memo table.
%? primes(30, Ps)
%? fib(10, F)
:- dynamic known/2.

primes(N, Ps) :- numlist(2, N, Ns), sieve(Ns, Ps).

sieve([], []).
sieve([P|Ns], [P|Ps]) :- exclude(divides(P), Ns, Left), sieve(Left, Ps).

divides(P, N) :- N mod P =:= 0.

fib(N, F) :- known(N, F), !.
fib(N, N) :- N < 2.
fib(N, F) :-
    N >= 2, A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y,
    assertz(known(N, F)).
