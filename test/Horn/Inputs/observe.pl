% Runs a goal in SWI-Prolog, and holds every call and every answer of the
% program's predicates against what fixopt-horn claims of them.
%
%   swipl observe.pl -- PROGRAM CLAIMS TYPES GOAL-TYPES GOAL
%
% Prints a line for each contradiction, and then how many events it has checked.
:- module(observe, []).
:- initialization(main, main).
:- op(1180, fx, [type, pred, calls]), op(1179, xfx, --->).
:- op(1000, xfy, &), op(1050, xfx, <->).
:- dynamic depth_limit/1, pattern/4, may_cycle/2, dead/1, declared/3, defined/3, wrapped/1.

main([Program, Claims, Types, GoalTypes, Text]) :-
    forall(sentence(Program, user, Term, Line), load(Term, Line)),
    forall(sentence(Claims, observe, Claim, _), assertz(Claim)),
    forall(( member(File, [Types, GoalTypes]),
             sentence(File, observe, (:- Declaration), _) ),
           declare(File, Declaration)),
    term_string(Goal, Text, [module(user)]),
    b_setval(depth, 0),
    catch(call_with_inference_limit(forall(limit(200, user:Goal), true),
                                    1500000, _), _, true),
    flag(events, Events, Events),
    format("checked ~d~n", [Events]).

sentence(File, Module, Term, Line) :-
    setup_call_cleanup(open(File, read, In), next(In, Module, Term, Line), close(In)).

next(In, Module, Term, Line) :-
    repeat,
    read_term(In, Read, [module(Module), term_position(Position)]),
    (   Read == end_of_file
    ->  !, fail
    ;   Term = Read, stream_position_data(line_count, Position, Line)
    ).

contradiction(What, Term) :-
    format("contradiction: ~w: ~W~n", [What, Term, [quoted(true), max_depth(12)]]).

% ---- Instrumenting: p(X) calls observed(p(X), 'p inner'(X)).

load((:- Directive), _) :- !, user:Directive.
load((Head --> Body), Line) :- !,
    dcg_translate_rule((Head --> Body), Clause),
    load(Clause, Line).
load((Head :- Body), Line) :- !,
    functor(Head, Name, Arity),
    functor(General, Name, Arity),
    General =.. [_|Formals],
    atom_concat(Name, ' inner', InnerName),
    Inner =.. [InnerName|Formals],
    (   wrapped(Name/Arity)
    ->  true
    ;   assertz(wrapped(Name/Arity)),
        assertz(user:(General :- observe:observed(General, user:Inner)))
    ),
    watch_unifications((General = Head, Body), Name/Arity-Line, Watched),
    assertz(user:(Inner :- Watched, observe:succeeded(Line))).
load(Fact, Line) :- load((Fact :- true), Line).

watch_unifications(Goal, _, Goal) :- var(Goal), !.
watch_unifications(A = B, Place, observe:unify(Place, A, B)) :- !.
watch_unifications(Goal, Place, Watched) :-
    Goal =.. [Control|Parts],
    memberchk(Control, [',', ;, ->, *->, \+]), !,
    watch_each(Parts, Place, Watching),
    Watched =.. [Control|Watching].
watch_unifications(Goal, _, Goal).

watch_each([], _, []).
watch_each([Goal|Goals], Place, [New|News]) :-
    watch_unifications(Goal, Place, New),
    watch_each(Goals, Place, News).

unify(Pred-Line, A, B) :-
    (   acyclic_term(A-B)
    ->  A = B,
        (   ( acyclic_term(A) ; may_cycle(Pred, Line) )
        ->  true
        ;   contradiction('occurs check', Pred-Line)
        )
    ;   A = B
    ).

succeeded(Line) :- ( dead(Line) -> contradiction('dead clause', Line) ; true ).

% Failing at a depth lets the search of a looping program go on. The claims
% hold all the same: none rests on a call's success.
observed(Head, Inner) :-
    b_getval(depth, Depth),
    depth_limit(Limit),
    Depth < Limit,
    Deeper is Depth + 1,
    b_setval(depth, Deeper),
    functor(Head, Name, Arity),
    findall(Success-Single,
            ( pattern(Name/Arity, Call, Success, Single), admits(Call, Head) ),
            Patterns),
    ( Patterns == [] -> contradiction('call pattern', Head) ; true ),
    check_types(calls, Head),
    Answers = count(0),
    call(Inner),
    b_setval(depth, Depth),
    forall(member(Success-Single, Patterns),
           (   \+ admits(Success, Head)
           ->  contradiction('success pattern', Head)
           ;   Single == true, Answers \= count(0)
           ->  contradiction(determinism, Head)
           ;   true
           )),
    nb_setarg(1, Answers, 1),
    check_types(pred, Head).

% ---- Modes

% A claim is modes(Names, Formula, Ground, Free, Bound, Linear, Sharing).
admits(modes(Names, Formula, Ground, Free, Bound, Linear, Sharing), Head) :-
    Head =.. [_|Arguments],
    forall(member(Flags-Test, [Ground-ground, Free-var, Bound-nonvar, Linear-linear]),
           forall(( nth1(I, Flags, true), nth1(I, Arguments, Argument) ),
                  call(Test, Argument))),
    term_variables(Arguments, Variables),
    findall(Group, ( member(V, Variables), group(V, Arguments, Group) ), Groups0),
    sort(Groups0, Groups),
    forall(( member(Group, Groups), append(_, [I|Later], Group), member(J, Later) ),
           memberchk([I, J], Sharing)),
    % The formula must hold whichever variables are made ground later.
    foldl(add_unions, Groups, [[]], OpenSets),
    forall(member(Open, OpenSets),
           \+ \+ ( foldl(assign(Open), Names, 1, _), holds(Formula) )).

group(V, Arguments, Group) :-
    findall(I, ( nth1(I, Arguments, A), term_variables(A, Vs), member(W, Vs), W == V ),
            Group).

add_unions(Group, Sets, More) :-
    maplist(ord_union(Group), Sets, Unions),
    append(Sets, Unions, All),
    sort(All, More).

assign(Open, Value, I, J) :-
    ( memberchk(I, Open) -> Value = false ; Value = true ),
    J is I + 1.

holds(true).
holds(...).
holds((A & B)) :- holds(A), holds(B).
holds((A | B)) :- ( holds(A) -> true ; holds(B) ).
holds((A -> B)) :- ( holds(A) -> holds(B) ; true ).
holds((A <-> B)) :- holds((A -> B)), holds((B -> A)).

linear(Term) :-
    (   acyclic_term(Term)
    ->  term_variables(Term, All),
        term_singletons(Term, Once),
        same_length(All, Once)
    ;   true
    ).

% ---- Types

declare(File, type(Name ---> Body)) :- !, assertz(defined(File, Name, Body)).
declare(File, Declaration) :-
    Declaration =.. [When, Atom],
    assertz(declared(When, File, Atom)).

check_types(When, Head) :-
    flag(events, N, N + 1),
    functor(Head, Name, Arity),
    functor(Atom, Name, Arity),
    ( declared(When, _, Atom) -> true ; contradiction('no declaration', Head) ),
    functor(Types, Name, Arity),
    forall(declared(When, File, Types),
           ( has_type(File, 12, {Types}, Head) -> true ; contradiction(When, Head) )).

% To a depth, because the term may be cyclic.
has_type(_, Depth, Type, _) :- ( Depth =:= 0 ; Type == any ), !.
has_type(File, Depth, Type, Term) :-
    nonvar(Term),
    (   defined(File, Type, Body)
    ->  has_type(File, Depth, Body, Term)
    ;   Type = (A ; B)
    ->  once(( has_type(File, Depth, A, Term) ; has_type(File, Depth, B, Term) ))
    ;   Type = list(Element)
    ->  has_type(File, Depth, ([] ; [Element|Type]), Term)
    ;   Type == atom
    ->  once(( atom(Term) ; Term == [] ))
    ;   memberchk(Type, [atomic, number, integer, float, string])
    ->  call(Type, Term)
    ;   Type \== none,
        ( Type = {Literal} -> true ; Literal = Type ),
        Literal =.. [Name|Types],
        Term =.. [Name|Arguments],
        Below is Depth - 1,
        maplist(has_type(File, Below), Types, Arguments)
    ).
