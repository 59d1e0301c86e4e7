% Lowe's repair: b names itself in message 2, which is {Na, Nb, B}A. Now nb(a)
% stays secret although a also talks to the attacker.
%
%   fixopt-horn dolev-yao.pl needham-schroeder-lowe.pl --query='known(nb(a))'

known(enc(pair(a, na(b)), b)).
known(enc(pair(a, na(i)), i)).
known(enc(Nb, b)) :- known(enc(pair(na(b), pair(Nb, b)), a)).
known(enc(Nb, i)) :- known(enc(pair(na(i), pair(Nb, i)), a)).

known(enc(pair(Na, pair(nb(a), b)), a)) :- known(enc(pair(a, Na), b)).
known(enc(pair(Na, pair(nb(i), b)), i)) :- known(enc(pair(i, Na), b)).
