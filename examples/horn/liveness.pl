% Live variables, over the facts of print<fixopt-facts>. Tabling is for
% SWI-Prolog; fixopt-horn needs no declaration.
:- table live_in/2, live_out/2.

live_in(B, V) :- use(B, V).
live_in(B, V) :- live_out(B, V), \+ def(B, V).

live_out(B, V) :- live_in(C, V), \+ phi(C, V), edge(B, C).
live_out(B, V) :- phi_input(B, _, V).
