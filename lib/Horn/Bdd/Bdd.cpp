#include "fixopt/Horn/Bdd.h"

#include "llvm/ADT/DenseSet.h"

#include <cmath>

namespace fixopt::horn {

static constexpr unsigned NoVariable = ~0U;
static constexpr unsigned FirstBuckets = 1U << 10, BucketsPerCacheEntry = 8;

/// Nodes made at about the same time have near numbers. This keeps their slots
/// near too, which a well-mixing hash would not.
static size_t slotOf(unsigned A, unsigned B, unsigned Salt) {
  return A + size_t(B) * 3 + size_t(Salt) * 12582917;
}

BddManager::BddManager(unsigned MaxNodes)
    : Nodes{{NoVariable, False, False, 0}, {NoVariable, True, True, 0}},
      Buckets(FirstBuckets), Cache(FirstBuckets / BucketsPerCacheEntry),
      MaxNodes(std::min(MaxNodes, 1U << 31)) {}

Bdd &BddManager::bucket(unsigned Variable, Bdd Low, Bdd High) {
  return Buckets[slotOf(Low, High, Variable) & (Buckets.size() - 1)];
}

BddManager::CacheEntry &BddManager::cacheEntry(Operation Op, Bdd F, Bdd G) {
  return Cache[(F + size_t(G) * 40503 + Op) & (Cache.size() - 1)];
}

void BddManager::grow() {
  Buckets.assign(Buckets.size() * 4, False);
  Nodes.reserve(Buckets.size());
  for (Bdd F = True + 1; F < Nodes.size(); ++F) {
    Node &N = Nodes[F];
    N.Next = std::exchange(bucket(N.Variable, N.Low, N.High), F);
  }
  Cache.assign(Buckets.size() / BucketsPerCacheEntry, {});
}

Bdd BddManager::node(unsigned Variable, Bdd Low, Bdd High) {
  if (Low == High)
    return Low;
  Bdd &First = bucket(Variable, Low, High);
  // Chains run from new to old, and a node is newer than its children.
  for (Bdd F = First, Newest = std::max(Low, High); F > Newest;
       F = Nodes[F].Next) {
    const Node &N = Nodes[F];
    if (N.Low == Low && N.High == High && N.Variable == Variable)
      return F;
  }
  if (nodesAllocated() == MaxNodes) {
    Exhausted = true;
    return False;
  }
  Bdd New = Nodes.size();
  Nodes.push_back({Variable, Low, High, First});
  First = New;
  if (Nodes.size() == Buckets.size())
    grow();
  return New;
}

template <BddManager::Operation Op> Bdd BddManager::apply(Bdd F, Bdd G) {
  if (Op != Implies && F > G)
    std::swap(F, G);
  if (F == G)
    return Op == And || Op == Or ? F : True;
  if (F == (Op == Or ? False : True))
    return G;
  if (isConstant(F) && Op != Iff)
    return Op == And ? False : True;
  if (G == True)
    return Op == Implies ? True : F;
  if (Exhausted)
    return False;

  const CacheEntry &Known = cacheEntry(Op, F, G);
  if (Known.F == F && Known.G == G && Known.Op == Op)
    return Known.Result;
  Node A = Nodes[F], B = Nodes[G];
  unsigned Top = std::min(A.Variable, B.Variable);
  if (A.Variable != Top)
    A.Low = A.High = F;
  if (B.Variable != Top)
    B.Low = B.High = G;
  Bdd Low = apply<Op>(A.Low, B.Low), High = apply<Op>(A.High, B.High);
  // Most of a large operand often survives, and needs no look-up.
  Bdd Result = Low == A.Low && High == A.High   ? F
               : Low == B.Low && High == B.High ? G
                                                : node(Top, Low, High);
  cacheEntry(Op, F, G) = {F, G, Op, Result};
  return Result;
}

Bdd BddManager::conjoin(Bdd F, Bdd G) { return apply<And>(F, G); }
Bdd BddManager::disjoin(Bdd F, Bdd G) { return apply<Or>(F, G); }
Bdd BddManager::implies(Bdd F, Bdd G) { return apply<Implies>(F, G); }
Bdd BddManager::iff(Bdd F, Bdd G) { return apply<Iff>(F, G); }

Bdd BddManager::ifThenElse(Bdd Condition, Bdd Then, Bdd Else) {
  return conjoin(implies(Condition, Then), disjoin(Condition, Else));
}

Bdd BddManager::allOf(ArrayRef<unsigned> Variables) {
  SmallVector<unsigned> Sorted(Variables);
  llvm::sort(Sorted);
  Bdd Result = True;
  for (unsigned Variable : llvm::reverse(Sorted))
    if (Variable != topVariable(Result))
      Result = node(Variable, False, Result);
  return Result;
}

Bdd BddManager::exists(Bdd F, Bdd Variables) {
  if (isConstant(F) || Exhausted)
    return F;
  Node N = Nodes[F];
  while (topVariable(Variables) < N.Variable)
    Variables = high(Variables);
  if (isConstant(Variables))
    return F;
  const CacheEntry &Known = cacheEntry(Exists, F, Variables);
  if (Known.F == F && Known.G == Variables && Known.Op == Exists)
    return Known.Result;
  Bdd Low = exists(N.Low, Variables), High = exists(N.High, Variables);
  Bdd Result = topVariable(Variables) == N.Variable
                   ? disjoin(Low, High)
                   : node(N.Variable, Low, High);
  cacheEntry(Exists, F, Variables) = {F, Variables, Exists, Result};
  return Result;
}

Bdd BddManager::forAll(Bdd F, Bdd Variables) {
  return negate(exists(negate(F), Variables));
}

Bdd BddManager::substitute(Bdd F, ArrayRef<Bdd> By) {
  DenseMap<Bdd, Bdd> Image{{False, False}, {True, True}};
  std::vector<Bdd> Inner = innerNodes(F);
  for (Bdd Old : llvm::reverse(Inner)) {
    unsigned Top = topVariable(Old);
    Bdd New = ifThenElse(Top < By.size() ? By[Top] : variable(Top),
                         Image.at(high(Old)), Image.at(low(Old)));
    Image[Old] = New;
  }
  return Image.at(F);
}

Bdd BddManager::rename(Bdd F, ArrayRef<unsigned> To) {
  SmallVector<Bdd> By;
  for (unsigned Variable : To)
    By.push_back(variable(Variable));
  return substitute(F, By);
}

std::vector<Bdd> BddManager::innerNodes(ArrayRef<Bdd> Roots) const {
  std::vector<Bdd> Found;
  llvm::SmallDenseSet<Bdd, 32> Seen;
  auto Add = [&](Bdd F) {
    if (!isConstant(F) && Seen.insert(F).second)
      Found.push_back(F);
  };
  llvm::for_each(Roots, Add);
  for (size_t Next = 0; Next != Found.size(); ++Next) {
    Add(low(Found[Next]));
    Add(high(Found[Next]));
  }
  llvm::sort(Found, std::greater<>());
  return Found;
}

BitVector BddManager::entailedVariables(Bdd F, unsigned Count) const {
  BitVector Entailed(Count, true);
  // A model may make false whatever an edge skips.
  auto Follow = [&](unsigned From, Bdd To) {
    if (To != False && From < Count)
      Entailed.reset(From, std::min(topVariable(To), Count));
  };
  Follow(0, F);
  for (Bdd Inner : innerNodes(F)) {
    Follow(topVariable(Inner), low(Inner));
    Follow(topVariable(Inner) + 1, high(Inner));
  }
  return Entailed;
}

double BddManager::countModels(Bdd F, unsigned Count) const {
  DenseMap<Bdd, double> Share{{False, 0}, {True, 1}};
  std::vector<Bdd> Inner = innerNodes(F);
  for (Bdd G : llvm::reverse(Inner)) {
    double Mean = (Share.at(low(G)) + Share.at(high(G))) / 2;
    Share[G] = Mean;
  }
  return std::ldexp(Share.at(F), Count);
}

} // namespace fixopt::horn
