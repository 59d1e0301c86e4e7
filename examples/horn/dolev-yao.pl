% A Dolev-Yao attacker, called i, who is the network. known(M) says that it can
% come to know M. enc(M, X) is M under the public key of X.
known(a).
known(b).
known(i).

known(pair(X, Y)) :- known(X), known(Y).
known(X) :- known(pair(X, _)).
known(Y) :- known(pair(_, Y)).
known(enc(M, X)) :- known(M), known(X).
known(M) :- known(enc(M, i)).
