% A grammar of sums and products, and an evaluator.
%? calculate(`2 * (3 + 41) - 7`, V)
%? phrase(sum(T), `1+2*3`, Rest)
calculate(Text, Value) :- phrase(sum(Tree), Text), value(Tree, Value).

sum(T) --> product(L), sum_rest(L, T).
sum_rest(L, T) --> "+", product(R), sum_rest(add(L, R), T).
sum_rest(L, T) --> "-", product(R), sum_rest(sub(L, R), T).
sum_rest(T, T) --> [].

product(T) --> blanks, factor(L), blanks, ( "*" -> product(R), { T = mul(L, R) } ; { T = L } ).

factor(num(N)) --> digits([D|Ds]), !, { number_codes(N, [D|Ds]) }.
factor(T) --> "(", sum(T), ")".

digits([D|Ds]) --> [D], { D >= 0'0, D =< 0'9 }, !, digits(Ds).
digits([]) --> [].

blanks --> " ", !, blanks.
blanks --> [].

value(num(N), N).
value(add(A, B), V) :- value(A, X), value(B, Y), V is X + Y.
value(sub(A, B), V) :- value(A, X), value(B, Y), V is X - Y.
value(mul(A, B), V) :- value(A, X), value(B, Y), V is X * Y.
