#include "Builtins.h"

namespace fixopt::horn {

// Text predicates take atoms, strings, numbers and lists alike as input, so few
// of their arguments have a type.
static constexpr BuiltinInfo Builtins[] = {
    {"var", "v"},
    {"nonvar", "b"},
    {"atom", "t", "a"},
    {"number", "t", "n"},
    {"rational", "t", "n"},
    {"integer", "t", "i"},
    {"float", "t", "f"},
    {"string", "t", "s"},
    {"atomic", "t", "c"},
    {"ground", "t"},
    {"compound", "b"},
    {"callable", "b"},
    {"is_list", "b", "l"},
    {"cyclic_term", "b"},
    {"acyclic_term", "."},

    {"==", "..", "", "1221"},
    {"\\==", ".."},
    {"\\=", ".."},
    {"@<", ".."},
    {"@>", ".."},
    {"@=<", ".."},
    {"@>=", ".."},
    {"=@=", ".."},
    {"\\=@=", ".."},
    {"?=", ".."},
    {"dif", ".."},
    {"subsumes_term", ".."},
    {"compare", "g..", "a.."},
    {"unify_with_occurs_check", "??", "", "1221"},

    {"is", "gt", "n."},
    {"=:=", "tt"},
    {"=\\=", "tt"},
    {"<", "tt"},
    {">", "tt"},
    {"=<", "tt"},
    {">=", "tt"},
    {"succ", "gg", "ii"},
    {"plus", "ggg", "nnn"},
    {"between", "ttg", "i.i", "", "3"},
    {"random", "g", "f"},
    {"random_between", "ttg", "..i"},

    {"functor", "sgg", ".ci"},
    {"compound_name_arity", "sgg", ".ci"},
    {"arg", "gn?", "i..", "23", "1"},
    {"=..", "nn", ".l", "1221"},
    {"compound_name_arguments", "ngn", ".cl", "1331"},
    {"copy_term", ".c"},
    {"duplicate_term", ".c"},
    {"term_variables", "?n", ".l", "1221"},
    {"numbervars", "gtg", ".ii"},
    {"length", "sg", "li", "", "1|2"},
    {"$skip_list", "g??", "i..", "23"},
    {"sort", "nn", "ll", "1221"},
    {"msort", "nn", "ll", "1221"},
    {"keysort", "nn", "ll", "1221"},
    {"sort", "ttnn", "..ll", "34"},
    {"list_to_set", "nn", "ll", "1221"},

    {"atom_codes", "gg"},
    {"atom_chars", "gg"},
    {"char_code", "gg", "ai"},
    {"atom_length", "tg", ".i"},
    {"atom_number", "gg", ".n"},
    {"atom_string", "gg"},
    {"number_codes", "gg", "n."},
    {"number_chars", "gg", "n."},
    {"name", "gg", "c."},
    {"upcase_atom", "tg"},
    {"downcase_atom", "tg"},
    {"atom_concat", "ggg", "", "", "12|13|23"},
    {"atomic_list_concat", "tg"},
    {"atomic_list_concat", "gtg"},
    {"sub_atom", "tgggg", ".iii.", "", "23|24|34|25|45"},
    {"string_chars", "gg"},
    {"string_codes", "gg"},
    {"string_to_atom", "gg"},
    {"string_length", "tg", ".i"},
    {"string_concat", "ggg", "", "", "12|13|23"},
    {"sub_string", "tgggg", ".iii.", "", "23|24|34|25|45"},
    {"split_string", "tttg", "...l"},
    {"char_type", "gg", "", "", "*"},
    {"code_type", "gg", "", "", "*"},
    {"term_to_atom", "?g"},

    {"nl", ""},
    {"nl", "t"},
    {"write", "."},
    {"write", "t."},
    {"writeln", "."},
    {"writeln", "t."},
    {"writeq", "."},
    {"writeq", "t."},
    {"print", "."},
    {"write_canonical", "."},
    {"write_term", ".."},
    {"write_term", "t.."},
    {"portray_clause", "."},
    {"print_message", ".."},
    {"format", "t"},
    {"format", "t."},
    {"format", "?t."},
    {"tab", "t"},
    {"put_char", "t"},
    {"put_char", "tt"},
    {"flush_output", ""},
    {"flush_output", "t"},
    {"get_char", "g", "a"},
    {"get_char", "tg", ".a"},
    {"peek_char", "g", "a"},
    {"get_code", "g", "i"},
    {"get_code", "tg", ".i"},
    {"read", "?"},
    {"read", "t?"},
    {"read_term", "??"},
    {"read_term", "t??"},
    {"open", "ttg"},
    {"close", "t"},

    {"assert", "b"},
    {"asserta", "b"},
    {"assertz", "b"},
    {"retract", "n", "", "", "*"},
    {"retractall", "b"},
    {"clause", "??", "", "", "*"},
    {"current_predicate", "?", "", "", "*"},
    {"current_op", "ggg", "ia.", "", "*"},
    {"op", "ttt"},
    {"nb_setval", "t."},
    {"nb_getval", "t?"},
    {"current_prolog_flag", "g?", "", "", "1"},
    {"set_prolog_flag", "t."},
    {"statistics", "gg", "", "", "1"},
    {"get_time", "g", "f"},
    {"must_be", ".."},
    {"debug", "..."},
    {"is_dict", "b"},
};

unsigned constantKinds(BuiltinType Type) {
  auto Bit = [](SymbolKind Kind) { return 1U << unsigned(Kind); };
  switch (Type) {
  case BuiltinType::Atom:
    return Bit(SymbolKind::Name);
  case BuiltinType::Integer:
    return Bit(SymbolKind::Integer);
  case BuiltinType::Float:
    return Bit(SymbolKind::Float);
  case BuiltinType::String:
    return Bit(SymbolKind::String);
  case BuiltinType::Number:
    return Bit(SymbolKind::Integer) | Bit(SymbolKind::Float) |
           Bit(SymbolKind::Rational);
  default:
    return ~0U;
  }
}

const BuiltinInfo *findBuiltin(StringRef Name, unsigned Arity) {
  for (const BuiltinInfo &Info : Builtins)
    if (Info.Effects.size() == Arity && Info.Name == Name)
      return &Info;
  return nullptr;
}

bool neverSucceeds(StringRef Name, unsigned Arity) {
  static constexpr std::pair<StringRef, unsigned> Dead[] = {
      {"fail", 0},
      {"false", 0},
      {"halt", 0},
      {"halt", 1},
      {"abort", 0},
      {"throw", 1},
      {"type_error", 2},
      {"domain_error", 2},
      {"existence_error", 2},
      {"existence_error", 3},
      {"permission_error", 3},
      {"instantiation_error", 1},
      {"uninstantiation_error", 1},
      {"representation_error", 1},
      {"resource_error", 1},
      {"syntax_error", 1}};
  return llvm::is_contained(Dead, std::pair(Name, Arity));
}

std::optional<Comparison> findComparison(StringRef Name) {
  constexpr unsigned Less = Comparison::Less, Equal = Comparison::Equal,
                     Greater = Comparison::Greater;
  static constexpr std::pair<StringRef, Comparison> Tests[] = {
      {"<", {true, Less}},
      {"=<", {true, Less | Equal}},
      {"=:=", {true, Equal}},
      {"=\\=", {true, Less | Greater}},
      {">=", {true, Greater | Equal}},
      {">", {true, Greater}},
      {"@<", {false, Less}},
      {"@=<", {false, Less | Equal}},
      {"==", {false, Equal}},
      {"\\==", {false, Less | Greater}},
      {"\\=", {false, Less | Greater}},
      {"dif", {false, Less | Greater}},
      {"@>=", {false, Greater | Equal}},
      {"@>", {false, Greater}}};
  for (const auto &[Spelling, Test] : Tests)
    if (Spelling == Name)
      return Test;
  return std::nullopt;
}

StringRef findMetaArguments(StringRef Name, unsigned Arity) {
  static constexpr std::pair<StringRef, StringRef> Callers[] = {
      {"setup_call_cleanup", "000"},
      {"call_cleanup", "00"},
      {"catch_with_backtrace", "0.0"},
      {"call_with_depth_limit", "0.."},
      {"call_with_inference_limit", "0.."},
      {"call_with_time_limit", ".0"},
      {"with_output_to", ".0"},
      {"with_mutex", ".0"},
      {"thread_create", "0.."},
      {"freeze", ".0"},
      {"when", ".0"},
      {"limit", ".0"},
      {"distinct", "0"},
      {"distinct", ".0"},
      {"order_by", ".0"},
      {"foreach", "00"},
      {"findnsols", "..0."},
      {"aggregate", ".0."},
      {"aggregate_all", "..0."},
      {"predsort", "3.."},
      {"max_member", "2.."},
      {"min_member", "2.."},
      {"map_list_to_pairs", "2.."},
      {"tnot", "0"}};
  for (auto [Caller, Arguments] : Callers)
    if (Arguments.size() == Arity && Caller == Name)
      return Arguments;
  return "";
}

bool takesClosure(StringRef Name) {
  return llvm::is_contained(
      {"maplist", "foldl", "include", "exclude", "partition", "convlist"},
      Name);
}

StringRef librarySource() {
  return R"(
repeat.
repeat :- repeat.
member(X, [X|_]).
member(X, [_|L]) :- member(X, L).
memberchk(X, L) :- member(X, L), !.
append([], B, B).
append([X|A], B, [X|C]) :- append(A, B, C).
append([], []).
append([A|As], C) :- append(A, B, C), append(As, B).
select(X, [X|L], L).
select(X, [Y|L], [Y|M]) :- select(X, L, M).
selectchk(X, L, M) :- select(X, L, M), !.
permutation([], []).
permutation([X|L], [Y|M]) :- select(Y, [X|L], N), permutation(N, M).
reverse(L, M) :- '$reverse'(L, [], M).
'$reverse'([], M, M).
'$reverse'([X|L], A, M) :- '$reverse'(L, [X|A], M).
last([X], X).
last([_,Y|L], X) :- last([Y|L], X).
same_length([], []).
same_length([_|L], [_|M]) :- same_length(L, M).
nth0(N, L, X) :- '$nth'(L, 0, N, X).
nth1(N, L, X) :- '$nth'(L, 1, N, X).
'$nth'([Y|L], I, N, X) :- integer(N), !,
  ( I =:= N -> X = Y ; I < N, succ(I, J), '$nth'(L, J, N, X) ).
'$nth'([X|_], N, N, X).
'$nth'([_|L], I, N, X) :- succ(I, J), '$nth'(L, J, N, X).
numlist(A, B, [A|L]) :- integer(A), integer(B),
  ( A =:= B -> L = [] ; A < B, C is A + 1, numlist(C, B, L) ).
sumlist(L, S) :- sum_list(L, S).
sum_list([], 0).
sum_list([X|L], S) :- sum_list(L, T), S is T + X.
max_list([X], X).
max_list([X,Y|L], M) :- Z is max(X, Y), max_list([Z|L], M).
min_list([X], X).
min_list([X,Y|L], M) :- Z is min(X, Y), min_list([Z|L], M).
delete([], _, []).
delete([X|L], Y, M) :- ( X \= Y -> M = [X|N] ; M = N ), delete(L, Y, N).
subset([], _).
subset([X|L], S) :- memberchk(X, S), subset(L, S).
subtract([], _, []).
subtract([X|L], S, M) :- ( memberchk(X, S) -> M = N ; M = [X|N] ), subtract(L, S, N).
intersection([], _, []).
intersection([X|L], S, M) :-
  ( memberchk(X, S) -> M = [X|N] ; M = N ), intersection(L, S, N).
union([], S, S).
union([X|L], S, M) :- ( memberchk(X, S) -> M = N ; M = [X|N] ), union(L, S, N).
pairs_keys_values([], [], []).
pairs_keys_values([K-V|P], [K|L], [V|M]) :- pairs_keys_values(P, L, M).
pairs_keys(P, L) :- pairs_keys_values(P, L, _).
pairs_values(P, M) :- pairs_keys_values(P, _, M).

maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).
maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).
maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :-
  call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).
foldl(_, [], S, S).
foldl(G, [A|As], S, U) :- call(G, A, S, T), foldl(G, As, T, U).
foldl(_, [], [], S, S).
foldl(G, [A|As], [B|Bs], S, U) :- call(G, A, B, S, T), foldl(G, As, Bs, T, U).
include(G, L, M) :- partition(G, L, M, _).
exclude(G, L, M) :- partition(G, L, _, M).
partition(_, [], [], []).
partition(G, [X|L], In, Out) :-
  ( call(G, X) -> In = [X|I], Out = O ; In = I, Out = [X|O] ), partition(G, L, I, O).
convlist(_, [], []).
convlist(G, [A|As], M) :- ( call(G, A, B) -> M = [B|N] ; M = N ), convlist(G, As, N).
)";
}

} // namespace fixopt::horn
