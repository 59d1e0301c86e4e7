#include "Exclusion.h"
#include "Program/Builtins.h"

#include "fixopt/Horn/Limits.h"

namespace fixopt::horn {
namespace {

/// Past these, clauses are assumed to overlap.
constexpr uint64_t MaxPairs = 200'000;
constexpr unsigned MaxGuardSize = 10'000;

struct Test {
  /// The call of a built-in.
  Term Literal;
  const BuiltinInfo *Info;
  bool Negated;
};

/// What a clause's success shows about the arguments as they were at the call.
struct Guard {
  /// A tuple of the ground arguments, and of the outermost symbols of the
  /// arguments that are only known to be bound.
  Term Input = NoTerm;
  SmallVector<Test, 2> Tests;
};

class ExclusionCheck {
public:
  ExclusionCheck(TermStore &Terms, const Sharing &OnCall)
      : Terms(Terms), OnCall(OnCall) {}

  /// Variables become 2 * V + Side, which keeps two clauses apart.
  Guard guardOf(const Clause &C, unsigned Side) {
    Unifier Equations(Terms);
    SmallVector<Test> Tests;
    gather(C.Body, Equations, [&](Test T) {
      if (readsOnlyInput(C, T.Literal, Equations))
        Tests.push_back(T);
    });
    unsigned Next = C.VariableCount;
    SmallVector<Term> Inputs;
    for (auto [I, Argument] : llvm::enumerate(Terms.arguments(C.Head))) {
      Term Value = Equations.resolve(Argument);
      if (Terms.size(Value) > MaxGuardSize)
        Value = Terms.variable(Next++);
      if (OnCall.isGround(I)) {
        Inputs.push_back(Value);
      } else if (OnCall.isBound(I)) {
        Inputs.push_back(Terms.isVariable(Value)
                             ? Terms.variable(Next)
                             : Terms.mostGeneral(Terms.symbolOf(Value), Next));
        Next += 1 + Terms.arity(Value);
      }
    }

    auto Rename = [&](Term T) {
      return Terms.substitute(
          T, [&](unsigned V) { return Terms.variable(2 * V + Side); });
    };
    Guard Result{Rename(Terms.make("input", Inputs))};
    for (Test T : Tests)
      if (Term Now = Equations.resolve(T.Literal);
          Terms.size(Now) <= MaxGuardSize)
        Result.Tests.push_back({Rename(Now), T.Info, T.Negated});
    return Result;
  }

  bool exclude(const Guard &A, const Guard &B) {
    Unifier Common(Terms);
    if (!Common.unify(A.Input, B.Input))
      return true;
    SmallVector<Test> Tests(A.Tests);
    llvm::append_range(Tests, B.Tests);
    for (auto [I, T] : llvm::enumerate(Tests)) {
      T.Literal = Common.resolve(T.Literal);
      if (fails(T) || llvm::any_of(ArrayRef(Tests).take_front(I),
                                   [&, Later = T](const Test &Earlier) {
                                     return contradict(Earlier, Later);
                                   }))
        return true;
    }
    return false;
  }

private:
  /// Whether a test after \p Equations has an outcome that the call decides.
  bool readsOnlyInput(const Clause &C, Term Literal, Unifier &Equations) const {
    SmallVector<Term> Read;
    for (auto [I, Argument] : llvm::enumerate(Terms.arguments(C.Head)))
      if (OnCall.isGround(I))
        Read.push_back(Equations.resolve(Argument));
    Read.push_back(Equations.resolve(Literal));
    return llvm::all_of(
               Read, [&](Term T) { return Terms.size(T) <= MaxGuardSize; }) &&
           Terms.variables(Read).size() ==
               Terms.variables(ArrayRef(Read).drop_back()).size();
  }

  /// Gathers the goals that every success of the clause has passed.
  void gather(const Goal &G, Unifier &Equations,
              function_ref<void(Test)> Found) {
    bool Negated = G.Kind == Goal::Not;
    const Goal &Inner = Negated ? G.Parts[0] : G;
    if (G.Kind == Goal::And) {
      for (const Goal &Part : G.Parts)
        gather(Part, Equations, Found);
    } else if (G.Kind == Goal::Unify) {
      // After a clash the clause cannot succeed, and any guard is right.
      Equations.unify(Terms.argument(G.Literal, 0),
                      Terms.argument(G.Literal, 1));
    } else if (Inner.Kind == Goal::Unify) {
      Found({Inner.Literal, findBuiltin("\\=", 2), false});
    } else if (Inner.Kind == Goal::Builtin && isRepeatable(Inner)) {
      Found({Inner.Literal, Inner.Info, Negated});
    }
  }

  bool isRepeatable(const Goal &G) const {
    if (findComparison(G.Info->Name))
      return !varies(G.Literal);
    return G.Info->Effects == "t" && !G.Info->Types.empty();
  }

  bool varies(Term T) const {
    return llvm::is_contained({"random", "random_float", "cputime", "realtime"},
                              Terms.name(T)) ||
           llvm::any_of(Terms.arguments(T),
                        [&](Term Argument) { return varies(Argument); });
  }

  /// Only integers that a double holds exactly, with room between them.
  std::optional<double> smallInteger(Term T) const {
    std::optional<int64_t> Value = Terms.integerValue(T);
    if (!Value || *Value > INT32_MAX || *Value < INT32_MIN)
      return std::nullopt;
    return *Value;
  }

  bool fails(const Test &T) const {
    ArrayRef<Term> Operands = Terms.arguments(T.Literal);
    std::optional<Comparison> Compare = findComparison(T.Info->Name);
    if (!Compare) {
      if (T.Negated || Terms.isVariable(Operands[0]))
        return false;
      const SymbolInfo &Info = Terms.info(Terms.symbolOf(Operands[0]));
      return Info.Arity ||
             !(constantKinds(T.Info->type(0)) >> unsigned(Info.Kind) & 1);
    }
    unsigned Possible =
        Comparison::Less | Comparison::Equal | Comparison::Greater;
    std::optional<double> A = smallInteger(Operands[0]),
                          B = smallInteger(Operands[1]);
    if (A && B)
      Possible = Comparison::of(*A, *B);
    else if (!Compare->Arithmetic && Operands[0] == Operands[1])
      Possible = Comparison::Equal;
    else if (!Compare->Arithmetic && Terms.isGround(T.Literal))
      Possible &= ~Comparison::Equal;
    return !(Possible & (T.Negated ? ~Compare->Accepts : Compare->Accepts));
  }

  bool contradict(const Test &A, const Test &B) const {
    // \+ X < Y is not X >= Y, because of NaN.
    if (A.Negated || B.Negated)
      return A.Negated != B.Negated && A.Info == B.Info &&
             Terms.arguments(A.Literal) == Terms.arguments(B.Literal);
    ArrayRef<Term> X = Terms.arguments(A.Literal),
                   Y = Terms.arguments(B.Literal);
    std::optional<Comparison> First = findComparison(A.Info->Name),
                              Second = findComparison(B.Info->Name);
    if (!First && !Second)
      return X == Y &&
             !(constantKinds(A.Info->type(0)) & constantKinds(B.Info->type(0)));
    if (!First || !Second || First->Arithmetic != Second->Arithmetic)
      return false;
    if (X == Y)
      return !(First->Accepts & Second->Accepts);
    if (X[0] == Y[1] && X[1] == Y[0])
      return !(First->Accepts & mirror(Second->Accepts));
    std::optional<double> P = smallInteger(X[1]), Q = smallInteger(Y[1]);
    if (!First->Arithmetic || X[0] != Y[0] || !P || !Q)
      return false;
    return llvm::none_of(
        std::array{*P - 0.5, *P, *P + 0.5, *Q - 0.5, *Q, *Q + 0.5},
        [&](double Value) {
          return (First->Accepts & Comparison::of(Value, *P)) &&
                 (Second->Accepts & Comparison::of(Value, *Q));
        });
  }

  static unsigned mirror(unsigned Outcomes) {
    return (Outcomes & Comparison::Equal) |
           (Outcomes & Comparison::Less ? Comparison::Greater : 0U) |
           (Outcomes & Comparison::Greater ? Comparison::Less : 0U);
  }

  TermStore &Terms;
  const Sharing &OnCall;
};

} // namespace

BitVector findOverlaps(TermStore &Terms, ArrayRef<const Clause *> Clauses,
                       const Sharing &OnCall) {
  ExclusionCheck Check(Terms, OnCall);
  BitVector Overlaps(Clauses.size());
  Budget Pairs(MaxPairs);
  // The later clauses. In a table of facts, each has few to be compared with.
  DenseMap<Term, std::vector<Guard>> ByGroundInput;
  std::vector<Guard> Patterned, All;
  for (size_t I = Clauses.size(); I--;) {
    Guard Own = Check.guardOf(*Clauses[I], 0);
    auto OverlapsAny = [&](ArrayRef<Guard> Others) {
      return llvm::any_of(llvm::reverse(Others), [&](const Guard &Other) {
        return !Pairs.spend() || !Check.exclude(Own, Other);
      });
    };
    bool IsGround = Terms.isGround(Own.Input);
    std::vector<Guard> &Group = IsGround ? ByGroundInput[Own.Input] : Patterned;
    Overlaps[I] = IsGround ? OverlapsAny(Group) || OverlapsAny(Patterned)
                           : OverlapsAny(All);
    Group.push_back(All.emplace_back(Check.guardOf(*Clauses[I], 1)));
  }
  return Overlaps;
}

} // namespace fixopt::horn
