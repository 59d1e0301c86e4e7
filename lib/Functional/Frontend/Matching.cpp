// Nested patterns become simple ones by backtracking: the rows are cut into
// groups whose first column is alike, and a group that fails calls a local
// function that tries the next. No action is ever copied, so the code is
// linear in the size of the patterns.
#include "Lowering.h"

using namespace llvm;

namespace fixopt::ml {

const Pattern *Lowering::untyped(const Pattern *N) {
  while (N->Kind == Pattern::Typed)
    N = N->Parts[0];
  return N;
}

static bool isOnlyConstructor(const Pattern *N) {
  return N->Con && N->Con->Siblings->Members.size() == 1;
}

bool Lowering::isIrrefutable(const Pattern *N) {
  return (N->Kind == Pattern::Any || N->Kind == Pattern::Bind ||
          N->Kind == Pattern::Typed || isOnlyConstructor(N)) &&
         all_of(N->Parts, isIrrefutable);
}

SmallVector<const Pattern *> Lowering::bindersOf(const Pattern *N) {
  SmallVector<const Pattern *> Binders, Work{N};
  while (!Work.empty()) {
    N = Work.pop_back_val();
    if (N->Kind == Pattern::Bind)
      Binders.push_back(N->Binder);
    if (N->Kind == Pattern::Or)
      Work.push_back(N->Parts[0]);
    else
      append_range(Work, reverse(N->Parts));
  }
  return Binders;
}

/// Returns what is left to test, or null.
const Pattern *Lowering::bindNames(const Pattern *N, Atom Subject) {
  while (N && (N->Kind == Pattern::Typed || N->Kind == Pattern::Bind)) {
    if (N->Kind == Pattern::Bind)
      Meanings[N->Binder] = Subject;
    N = N->Parts.empty() ? nullptr : N->Parts[0];
  }
  return N && N->Kind == Pattern::Any ? nullptr : N;
}

void Lowering::unpack(Atom Subject, const Pattern *N, Block &B) {
  N = bindNames(N, Subject);
  if (!N)
    return;
  Subject = force(Subject, B);
  if (N->Parts.empty())
    return;
  Expr *Match = P.make(Expr::Match, Subject);
  Match->Cases.push_back(makeCase(N->Con, Row{{N}}));
  B.append(Match);
  for (auto [Field, Part] : zip(Match->Cases[0].Fields, N->Parts))
    unpack(Field, Part, B);
}

Expr *Lowering::matchFailure(size_t Offset) {
  TextFile::Position At = Module->File.position(Offset);
  return P.primitive(
      Op::Raise, P.string(("Match_failure(\"" + Module->File.name() + "\", " +
                           Twine(At.Line) + ", " + Twine(At.Column - 1) + ")")
                              .str()));
}

Expr *Lowering::matchArms(Atom Subject, ArrayRef<Arm> Arms, size_t Offset) {
  std::vector<Row> All;
  for (const Arm &Next : Arms)
    All.push_back({{Next.Left}, [this, &Next](Failure Fail) {
                     if (!Next.Guard)
                       return lowerBlock(Next.Body);
                     Block B(P);
                     Atom Holds = value(Next.Guard, B);
                     Expr *Then = lowerBlock(Next.Body);
                     return B.finish(P.branch(Holds, Then, Fail()));
                   }});
  return matchRows(Subject, All, [&] { return matchFailure(Offset); });
}

Expr *Lowering::matchOne(Atom Subject, const Pattern *N, size_t Offset,
                         function_ref<Expr *()> Then) {
  Row Only{{N}, [&](Failure) { return Then(); }};
  return matchRows(Subject, Only, [&] { return matchFailure(Offset); });
}

static bool standsAlone(const Pattern *N) {
  return N && (N->Kind == Pattern::Or || N->Kind == Pattern::String);
}

Expr *Lowering::matchRows(ArrayRef<Atom> Subjects, Rows All, Failure Fail) {
  if (All.empty())
    return Fail();
  size_t Count = 1;
  if (!Subjects.empty()) {
    auto Head = [&](Row &R) {
      return R.Columns.back() = bindNames(R.Columns.back(), Subjects.back());
    };
    const Pattern *First = Head(All[0]);
    for (; Count < All.size() && !standsAlone(First); ++Count) {
      const Pattern *Next = Head(All[Count]);
      if (Next ? !First || standsAlone(Next)
               : First && !isOnlyConstructor(First))
        break;
    }
  }
  if (Count == All.size())
    return matchGroup(Subjects, All, Fail);

  Variable *Otherwise = nullptr;
  Expr *Group = matchGroup(Subjects, All.take_front(Count), [&] {
    if (!Otherwise)
      Otherwise = variable("otherwise", NoPlace);
    return P.apply(Otherwise, P.unit());
  });
  if (!Otherwise)
    return Group;
  Expr *Rest = matchRows(Subjects, All.drop_front(Count), Fail);
  return P.let(Otherwise, P.lambda(variable("_", NoPlace), Rest), Group);
}

Expr *Lowering::matchGroup(ArrayRef<Atom> Subjects, Rows Group, Failure Fail) {
  if (Subjects.empty())
    return Group[0].Action(Fail);
  const Pattern *First = Group[0].Columns.back();
  if (First && First->Kind == Pattern::Or)
    return matchAlternatives(Subjects, Group[0], Fail);
  if (First && First->Kind != Pattern::String)
    return matchConstructors(Subjects, Group, Fail);
  for (Row &R : Group)
    R.Columns.pop_back();
  if (!First)
    return matchRows(Subjects.drop_back(), Group, Fail);
  Block B(P);
  Atom Text = force(Subjects.back(), B);
  Atom Same =
      name(relation(Op::Eq, false, {Text, P.string(First->Text)}, B), B);
  Expr *Then = matchRows(Subjects.drop_back(), Group, Fail);
  return B.finish(P.branch(Same, Then, Fail()));
}

/// Once an alternative has matched, no other is tried, even if a guard fails.
Expr *Lowering::matchAlternatives(ArrayRef<Atom> Subjects, Row &Only,
                                  Failure Fail) {
  const Pattern *Choice = Only.Columns.pop_back_val();
  SmallVector<const Pattern *> Binders = bindersOf(Choice);
  Variable *Matched = variable("matched", NoPlace);
  auto Continue = [&](Failure) {
    SmallVector<Atom> Found;
    for (const Pattern *Binder : Binders)
      Found.push_back(Meanings.lookup(Binder));
    if (Found.empty())
      Found.push_back(P.unit());
    return P.apply(Matched, Found);
  };
  std::vector<Row> Alternatives;
  for (const Pattern *Part : Choice->Parts)
    Alternatives.push_back({{Part}, Continue});
  Expr *Tests = nullptr;
  if (Binders.empty()) {
    Tests = matchRows(Subjects.back(), Alternatives, Fail);
  } else {
    // In one group, each would overwrite what the others' names mean.
    for (Row &Alternative : reverse(Alternatives)) {
      if (!Tests) {
        Tests = matchRows(Subjects.back(), Alternative, Fail);
        continue;
      }
      Variable *Next = variable("otherwise", NoPlace);
      Expr *Own = matchRows(Subjects.back(), Alternative,
                            [&] { return P.apply(Next, P.unit()); });
      Tests = P.let(Next, P.lambda(variable("_", NoPlace), Tests), Own);
    }
  }

  SmallVector<Variable *> Params;
  for (const Pattern *Binder : Binders) {
    Params.push_back(variableFor(Binder, ""));
    Meanings[Binder] = Params.back();
  }
  if (Params.empty())
    Params.push_back(variable("_", NoPlace));
  Expr *Rest = matchRows(Subjects.drop_back(), Only, Fail);
  return P.let(Matched, P.lambda(Params, Rest), Tests);
}

/// The fields take their names from the first of \p Users that has one.
Case Lowering::makeCase(const Constructor *Con, ArrayRef<Row> Users) {
  Case Result{Con, Con->Tag};
  for (unsigned I = 0; I < Con->Arity; ++I) {
    const Pattern *Model = nullptr;
    for (const Row &R : reverse(Users))
      if (const Pattern *Head = R.Columns.back())
        if (untyped(Head->Parts[I])->Kind == Pattern::Bind)
          Model = Head->Parts[I];
    Result.Fields.push_back(variableFor(Model, "field"));
  }
  return Result;
}

Expr *Lowering::matchConstructors(ArrayRef<Atom> Subjects, Rows Group,
                                  Failure Fail) {
  const Pattern *First = Group[0].Columns.back();
  std::map<std::pair<const Constructor *, int64_t>, size_t> Indices;
  std::vector<std::vector<Row>> Buckets;
  for (Row &R : Group) {
    const Pattern *Head = R.Columns.back() ? R.Columns.back() : First;
    size_t Index = Indices.try_emplace({Head->Con, Head->Int}, Buckets.size())
                       .first->second;
    Buckets.resize(Indices.size());
    Buckets[Index].push_back(std::move(R));
  }

  Block B(P);
  Expr *Match = P.make(Expr::Match, force(Subjects.back(), B));
  for (std::vector<Row> &Bucket : Buckets) {
    const Pattern *Head = Bucket[0].Columns.back();
    Case Next =
        Head->Con ? makeCase(Head->Con, Bucket) : Case{nullptr, Head->Int};
    SmallVector<Atom> Inner(Subjects.drop_back());
    append_range(Inner, reverse(Next.Fields));
    for (Row &R : Bucket)
      if (const Pattern *Own = R.Columns.pop_back_val())
        append_range(R.Columns, reverse(Own->Parts));
      else
        R.Columns.append(Next.Fields.size(), nullptr);
    Next.Body = matchRows(Inner, Bucket, Fail);
    Match->Cases.push_back(std::move(Next));
  }

  size_t Missing = First->Con
                       ? First->Con->Siblings->Members.size() - Buckets.size()
                       : SIZE_MAX;
  if (Missing) {
    Case Last{nullptr, 0, true};
    // Naming the one that is left tells later matches what it is.
    if (Missing == 1)
      for (const Constructor &Con : First->Con->Siblings->Members)
        if (!Indices.count({&Con, 0}))
          Last = makeCase(&Con, {});
    Last.Body = Fail();
    Match->Cases.push_back(std::move(Last));
  }
  return B.finish(Match);
}

} // namespace fixopt::ml
