% The Needham-Schroeder public-key protocol, in any number of sessions:
%
%   1. A -> B: {A, Na}B     2. B -> A: {Na, Nb}A     3. A -> B: {Nb}B
%
% na(B) stands for the nonces that a makes for B, and nb(A) for those that b
% makes for A. Is nb(a) a secret between a and b?
%
%   fixopt-horn dolev-yao.pl needham-schroeder.pl --query='known(nb(a))'
%
% It is. Add careless.pl, and it is not.

% a starts a session with b, and completes it.
known(enc(pair(a, na(b)), b)).
known(enc(Nb, b)) :- known(enc(pair(na(b), Nb), a)).

% b answers a, and the attacker under its own name.
known(enc(pair(Na, nb(a)), a)) :- known(enc(pair(a, Na), b)).
known(enc(pair(Na, nb(i)), i)) :- known(enc(pair(i, Na), b)).
