% Judges an answer of fixopt-horn --query by SWI-Prolog's own search.
%
%   swipl derive.pl -- PROGRAM ANSWER
%
% ANSWER holds refuted(Goal), or derived(Goal, Steps) with Atom-Premises pairs.
:- initialization(main, main).
:- dynamic rule/2.

main([Program, File]) :-
    set_prolog_flag(occurs_check, true),
    read_file_to_terms(Program, Clauses, []),
    forall(member(Clause, Clauses), add(Clause)),
    read_file_to_terms(File, Answers, []),
    forall(member(Answer, Answers),
           ( right(Answer) -> true ; format("contradiction: ~q~n", [Answer]) )),
    length(Answers, Count),
    format("checked ~d~n", [Count]).

add((:- _)) :- !.
add((Head :- Body)) :- !, comma_list(Body, Goals), assertz(rule(Head, Goals)).
add(Fact) :- assertz(rule(Fact, [])).

right(refuted(Goal)) :-
    \+ ( call_with_inference_limit(( between(1, 7, Depth), prove(Depth, Goal) ),
                                   100000, Outcome),
         Outcome \== inference_limit_exceeded ).
right(derived(Goal, Steps)) :-
    numbervars(Steps),
    last(Steps, Goal-_),
    forall(nth1(Number, Steps, Atom-Premises),
           ( rule(Atom, Goals), maplist(premise(Steps, Number, Premises), Goals) )).

prove(_, A = B) :- !, A = B.
prove(Depth, Goal) :-
    Depth > 0, Below is Depth - 1, rule(Goal, Goals), maplist(prove(Below), Goals).

premise(_, _, _, A = B) :- !, A = B.
premise(Steps, Number, Premises, Goal) :-
    member(Earlier, Premises), Earlier < Number, nth1(Earlier, Steps, Goal-_).
