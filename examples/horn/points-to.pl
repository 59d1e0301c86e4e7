% Andersen's points-to analysis without fields, over the facts of
% print<fixopt-facts>. As the first argument of points_to/2 and in flows/2, an
% object stands for the pointers that it holds.
:- table points_to/2, flows/2, meets/2.

points_to(P, O) :- address_of(P, O).
points_to(P, O) :- flows(Q, P), points_to(Q, O).

flows(Q, P) :- copy(P, Q) ; shift(P, Q, _, _, _).
flows(O, P) :- load(P, Q, _, _), points_to(Q, O).
flows(Q, O) :- store(P, Q, _, _), points_to(P, O), O \== unknown.

% Outsiders read and write whatever has escaped.
flows(Q, escape) :- store(P, Q, _, _), points_to(P, unknown).
flows(O, escape) :- points_to(escape, O).
flows(unknown, O) :- points_to(escape, O), \+ read_only(O).

% A call and its callee exchange pointers. One that only one side knows of
% escapes, or is unknown.
flows(Q, P) :- meets(A, B), sends(A, I, Q), receives(B, I, P).
flows(Q, escape) :- meets(A, B), sends(A, I, Q), \+ receives(B, I, _).
flows(unknown, P) :- meets(A, B), receives(B, I, P), \+ sends(A, I, _).

meets(Call, F) :- indirect_call(Call, P), points_to(P, F), may_be_called(F).
meets(outside, F) :- points_to(escape, F).
meets(A, B) :- meets(B, A).
