% With needham-schroeder.pl: a also starts sessions with the attacker. The
% derivation of known(nb(a)) is then Lowe's attack.
known(enc(pair(a, na(i)), i)).
known(enc(Nb, i)) :- known(enc(pair(na(i), Nb), a)).
