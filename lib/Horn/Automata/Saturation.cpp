#include "Saturation.h"

namespace fixopt::horn {

/// Subsumption only saves work, so it is not tried among very many transitions.
static constexpr size_t MaxCompared = 256;

Saturation::Saturation(TermStore &Terms, Alphabet Kind, Budget &Steps,
                       unsigned MaxWidth)
    : Terms(Terms), Kind(Kind), Steps(Steps), MaxWidth(MaxWidth) {
  StateInfo &Everything = States.emplace_back();
  Everything.AcceptsAll = Everything.IsInhabited = true;
  newState();
}

State Saturation::newState() {
  State S = States.size();
  States.emplace_back().Members = ArrayRef(S).copy(Memory);
  return S;
}

State Saturation::stateOf(Term Ground) {
  if (State Known = GroundStates.lookup(Ground))
    return Known;
  SmallVector<State, 4> Arguments;
  bool IsSingle = !TermStore::isClass(Terms.symbolOf(Ground));
  for (Term Argument : Terms.arguments(Ground))
    IsSingle &=
        States[Arguments.emplace_back(stateOf(Argument))].Singleton != Any;
  State S = newState();
  States[S].Singleton = IsSingle ? S : Any;
  addConstructor(S, Terms.symbolOf(Ground), Arguments);
  return GroundStates[Ground] = S;
}

State Saturation::intersect(State A, State B, bool InProduct) {
  if (A == B || acceptsAll(B) || A == None)
    return A;
  if (acceptsAll(A) || B == None)
    return B;
  const StateInfo &Left = States[A], &Right = States[B];
  if (Left.Singleton && Right.Singleton && Left.Singleton != Right.Singleton)
    return None;
  SmallVector<State, 16> Members;
  std::set_union(Left.Members.begin(), Left.Members.end(),
                 Right.Members.begin(), Right.Members.end(),
                 std::back_inserter(Members));
  if (Members.size() == Left.Members.size())
    return A;
  if (Members.size() == Right.Members.size())
    return B;
  llvm::erase_if(Members, [&](State S) { return acceptsAll(S); });
  if (Members.size() <= 1)
    return Members.empty() ? Any : Members[0];
  if (InProduct)
    Widest = std::max(Widest, Members.size());
  if (InProduct && Members.size() > MaxWidth) {
    return std::pair(Left.Singleton != Any, Left.Members.size()) >=
                   std::pair(Right.Singleton != Any, Right.Members.size())
               ? A
               : B;
  }
  if (State Known = Conjunctions.lookup(Members))
    return Known;
  Steps.spend(Members.size());
  StateInfo &Both = States.emplace_back();
  Both.Members = ArrayRef(Members).copy(Memory);
  Both.Left = A;
  Both.Right = B;
  Both.Singleton = std::max(Left.Singleton, Right.Singleton);
  return Conjunctions[Both.Members] = States.size() - 1;
}

bool Saturation::implies(State Narrow, State Wide) const {
  ArrayRef<State> Many = States[Narrow].Members, Few = States[Wide].Members;
  return std::includes(Many.begin(), Many.end(), Few.begin(), Few.end());
}

Saturation::Bucket &Saturation::bucket(State S, Symbol Constructor,
                                       unsigned Position) {
  Bucket *&Entry = BucketOf[{S, Constructor, Position}];
  if (!Entry)
    States[S].Buckets.push_back(Entry = &Buckets.emplace_back());
  return *Entry;
}

ArrayRef<const Saturation::Transition *>
Saturation::transitions(State S, Symbol Constructor, unsigned Position) const {
  if (const Bucket *Found = BucketOf.lookup({S, Constructor, Position}))
    return Found->Transitions;
  return {};
}

void Saturation::forEachTransition(
    State S, function_ref<void(const Transition &)> Visit) const {
  for (const Bucket *B : States[S].Buckets)
    for (const Transition *T : B->Transitions)
      Visit(*T);
}

bool Saturation::addConstructor(State Into, Symbol Constructor,
                                ArrayRef<State> Arguments) {
  if (Kind == Alphabet::Trees || Arguments.empty())
    return add(Into, Constructor, Whole, Arguments);
  bool IsNew = false;
  for (auto [Position, Argument] : llvm::enumerate(Arguments))
    IsNew |= add(Into, Constructor, Position, Argument);
  return IsNew;
}

bool Saturation::add(State Into, Symbol Constructor, unsigned Position,
                     ArrayRef<State> Targets) {
  SmallVector<unsigned, 8> Key{Constructor, Position};
  for (State Target : Targets)
    Key.push_back(acceptsAll(Target) ? Any : Target);
  const Transition *T = Transitions.lookup(Key);
  if (!T) {
    ArrayRef<unsigned> Kept = ArrayRef(Key).copy(Memory);
    uint64_t Signature = 0;
    for (State Target : Kept.drop_front(2))
      for (State Member : States[Target].Members)
        Signature |= uint64_t(1) << Member % 64;
    T = Transitions[Kept] = new (Memory)
        Transition{Constructor, Position, Kept.drop_front(2), Signature};
  }
  return add(Into, *T);
}

bool Saturation::add(State Into, const Transition &T) {
  if (!Steps.spend() || acceptsAll(Into) || !Added.insert({Into, &T}).second)
    return false;
  size_t Weight = 0;
  for (State Target : T.Targets)
    Weight = std::max(Weight, States[Target].Members.size());
  Undelivered[std::min<size_t>(Weight, Weights - 1)].emplace_back(Into, &T);
  Steps.spend(4);
  return true;
}

bool Saturation::include(State Into, State From) {
  if (implies(From, Into) || acceptsAll(Into) ||
      !Inclusions.insert({Into, From}).second)
    return false;
  if (acceptsAll(From)) {
    schedule([this, Into] { acceptAll(Into); });
    return true;
  }
  startProduct(From);
  States[From].IncludedIn.push_back(Into);
  forEachTransition(From, [&](const Transition &T) { add(Into, T); });
  return true;
}

void Saturation::watch(State S, Symbol Constructor, unsigned Position,
                       Watcher Notify) {
  if (acceptsAll(S))
    return Notify(nullptr);
  startProduct(S);
  Bucket &Watched = bucket(S, Constructor, Position);
  for (const Transition *T : Watched.Transitions)
    Notify(T);
  Watched.Watchers.push_back(&Watchers.emplace_back(std::move(Notify)));
}

void Saturation::startProduct(State S) {
  State A = std::exchange(States[S].Left, Any), B = States[S].Right;
  if (A == Any)
    return;
  if (acceptsAll(A) || acceptsAll(B)) {
    include(S, acceptsAll(A) ? B : A);
    return;
  }
  startProduct(A);
  startProduct(B);
  States[A].Products.push_back({B, S});
  States[B].Products.push_back({A, S});
  if (States[A].Buckets.size() > States[B].Buckets.size())
    std::swap(A, B);
  forEachTransition(A, [&](const Transition &T) { combine(T, {B, S}); });
}

void Saturation::combine(const Transition &T, Product With) {
  if (!Steps.spend())
    return;
  if (TermStore::isClass(T.Constructor))
    return forEachTransition(With.Other, [&](const Transition &Other) {
      if (Terms.classOf(Other.Constructor) == T.Constructor)
        add(With.Result, Other);
    });
  if (T.Targets.empty()) {
    if (!transitions(With.Other, T.Constructor, Whole).empty() ||
        !transitions(With.Other, Terms.classOf(T.Constructor), Whole).empty())
      add(With.Result, T);
    return;
  }
  SmallVector<State, 4> Targets(T.Targets.size());
  for (const Transition *Other :
       transitions(With.Other, T.Constructor, T.Position)) {
    for (auto [Both, A, B] : llvm::zip(Targets, T.Targets, Other->Targets))
      Both = intersect(A, B, /*InProduct=*/true);
    if (Steps.spend() && !llvm::is_contained(Targets, None))
      add(With.Result, T.Constructor, T.Position, Targets);
  }
}

bool Saturation::subsumes(const Transition &Wide,
                          const Transition &Narrow) const {
  if (Wide.Signature & ~Narrow.Signature)
    return false;
  for (auto [Few, Many] : llvm::zip(Wide.Targets, Narrow.Targets))
    if (!implies(Many, Few))
      return false;
  return true;
}

void Saturation::deliver(State S, const Transition &T) {
  StateInfo &Info = States[S];
  if (Info.AcceptsAll)
    return;
  Bucket &Peers = bucket(S, T.Constructor, T.Position);
  for (const Transition *Old :
       ArrayRef(Peers.Transitions).take_front(MaxCompared))
    if (subsumes(*Old, T))
      return;
  if (Peers.Transitions.size() < MaxCompared)
    llvm::erase_if(Peers.Transitions,
                   [&](const Transition *Old) { return subsumes(T, *Old); });
  Peers.Transitions.push_back(&T);

  for (State Larger : Info.IncludedIn)
    add(Larger, T);
  for (Product With : Info.Products)
    combine(T, With);
  // By index, because a watcher may add another.
  for (size_t I = 0, Count = Peers.Watchers.size(); I != Count; ++I)
    (*Peers.Watchers[I])(&T);
  if (Info.IsAsked)
    probe(S, T, 0);
}

void Saturation::acceptAll(State S) {
  StateInfo &Info = States[S];
  if (std::exchange(Info.AcceptsAll, true))
    return;
  inhabit(S);
  for (State Larger : std::exchange(Info.IncludedIn, {}))
    schedule([this, Larger] { acceptAll(Larger); });
  for (Product With : std::exchange(Info.Products, {}))
    include(With.Result, With.Other);
  for (Bucket *B : Info.Buckets)
    for (Watcher *Notify : std::exchange(B->Watchers, {}))
      (*Notify)(nullptr);
}

void Saturation::whenInhabited(State S, std::function<void()> Then) {
  StateInfo &Info = States[S];
  if (Info.IsInhabited)
    return Then ? schedule(std::move(Then)) : void();
  if (Then)
    Info.Waiting.push_back(std::move(Then));
  if (std::exchange(Info.IsAsked, true))
    return;
  startProduct(S);
  forEachTransition(S, [&](const Transition &T) {
    schedule([this, S, &T] { probe(S, T, 0); });
  });
}

void Saturation::probe(State S, const Transition &T, unsigned FirstTarget) {
  if (isInhabited(S))
    return;
  for (unsigned I = FirstTarget; I != T.Targets.size(); ++I)
    if (!isInhabited(T.Targets[I]))
      return whenInhabited(T.Targets[I], [this, S, &T, I] { probe(S, T, I); });
  if (T.Position != Whole) {
    // One path makes no term: the constructor needs all its arguments.
    bucket(S, T.Constructor, T.Position).HasInhabitedTarget = true;
    for (unsigned I = Terms.info(T.Constructor).Arity; I--;)
      if (const Bucket *Sibling = BucketOf.lookup({S, T.Constructor, I});
          !Sibling || !Sibling->HasInhabitedTarget)
        return;
  }
  States[S].Witness = &T;
  inhabit(S);
}

void Saturation::inhabit(State S) {
  States[S].IsInhabited = true;
  for (std::function<void()> &Then : std::exchange(States[S].Waiting, {}))
    schedule(std::move(Then));
}

void Saturation::run(function_ref<bool()> Stop) {
  while (!(Stop && Stop()) && Steps.spend()) {
    if (!Tasks.empty()) {
      std::function<void()> Task = std::move(Tasks.front());
      Tasks.pop_front();
      Task();
      continue;
    }
    auto *Queue =
        llvm::find_if(Undelivered, [](const auto &Q) { return !Q.empty(); });
    if (Queue == std::end(Undelivered))
      return;
    auto [S, T] = Queue->front();
    Queue->pop_front();
    deliver(S, *T);
  }
}

bool Saturation::accepts(State S, Term T,
                         DenseMap<std::pair<State, Term>, bool> &Memo) {
  if (States[S].Members.size() != 1)
    return llvm::all_of(States[S].Members,
                        [&](State Member) { return accepts(Member, T, Memo); });
  if (acceptsAll(S) || Terms.isVariable(T))
    return acceptsAll(S);
  if (auto Known = Memo.find({S, T}); Known != Memo.end())
    return Known->second;
  auto Fits = [&](const Transition *Step) {
    for (auto [Target, Argument] : llvm::zip(Step->Targets, Terms.arguments(T)))
      if (!Steps.spend() || !accepts(Target, Argument, Memo))
        return false;
    return true;
  };
  bool Result = llvm::any_of(transitions(S, Terms.symbolOf(T), Whole), Fits);
  return Memo[{S, T}] = Result;
}

} // namespace fixopt::horn
