#include "References.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/DataLayout.h"
#include "llvm/IR/GlobalVariable.h"

using namespace llvm;

namespace fixopt {

using Expression = Nest::Expression;
using Strides = SmallVector<double, 6>;

/// Adds \p P to \p Along by the counters of \p S, and returns the rest of it.
static double evaluate(const Polynomial &P, const Nest::Statement &S,
                       Strides &Along) {
  double Rest = 0;
  for (const auto &[Symbols, Factor] : P.terms()) {
    double Product = double(Factor), *Sum = &Rest;
    for (unsigned Symbol : Symbols)
      if (const unsigned *Own = find(S.Counters, Symbol);
          Own != S.Counters.end())
        Sum = &Along[Own - S.Counters.begin()];
      else
        Product *= 20011 + 16 * Symbol;
    *Sum += Product;
  }
  return Rest;
}

SmallVector<unsigned, 16> certainExpressionsOf(const Nest &N,
                                               const Nest::Statement &S) {
  Nest::Statement Certain;
  Certain.Value = S.Conditions.empty() ? S.Value : S.Conditions.front().first;
  return N.expressionsOf(Certain);
}

namespace {

/// How far each value of a statement moves with each loop. Sums and addresses
/// keep their operands' strides. Anything else that a loop changes, such as a
/// loaded pointer or index, may land anywhere.
class Movements {
public:
  Movements(const Nest &N, const Nest::Statement &S, bool IsHopeful)
      : N(N), S(S), IsHopeful(IsHopeful) {}

  const Strides &of(unsigned Index) const { return Known.at(Index); }

  void add(unsigned Index) {
    const Expression &E = N.Expressions[Index];
    Strides Own(S.Counters.size());
    if (E.What == Expression::Index) {
      evaluate(E.Number, S, Own);
    } else if (E.What == Expression::Read) {
      evaluate(E.Cell.Offset, S, Own);
      if (N.Arrays[E.Cell.Array].isScalar())
        fill(Own, 1);
      scatter(Own, E.Type);
    } else if (E.What == Expression::Operation) {
      const auto &I = *cast<Instruction>(E.V);
      for (auto [Position, Operand] : enumerate(E.Operands))
        for (auto [Sum, Part] : zip(Own, of(Operand)))
          Sum += std::abs(Part) * scaleOf(I, Position);
      if (!isa<CastInst, GetElementPtrInst>(I) &&
          I.getOpcode() != Instruction::Add &&
          I.getOpcode() != Instruction::Sub)
        scatter(Own, E.Type);
    }
    Known[Index] = std::move(Own);
  }

private:
  static double scaleOf(const Instruction &I, size_t Operand) {
    const auto *Step = dyn_cast<GetElementPtrInst>(&I);
    if (!Step || !Operand)
      return 1;
    Type *Kind = Operand + 1 == I.getNumOperands()
                     ? Step->getResultElementType()
                     : Step->getSourceElementType();
    return I.getDataLayout().getTypeAllocSize(Kind).getKnownMinValue();
  }

  /// Each loop gets a far stride that is no multiple of another's.
  void scatter(Strides &Own, const Type *Kind) const {
    double Far = 1;
    for (double &Stride : reverse(Own))
      if (Stride)
        Stride = IsHopeful && !Kind->isPointerTy() ? 0.5 : Far *= 4099;
  }

  const Nest &N;
  const Nest::Statement &S;
  bool IsHopeful;
  SmallDenseMap<unsigned, Strides, 16> Known;
};

} // namespace

/// Whether a look-up goes to a table that stays in the first cache.
static bool isInSmallTable(const LoadInst &Load) {
  constexpr uint64_t SmallBytes = 8192;
  const auto *Table =
      dyn_cast<GlobalVariable>(getUnderlyingObject(Load.getPointerOperand()));
  return Table && Table->getValueType()->isSized() && !Table->isDeclaration() &&
         Load.getDataLayout().getTypeAllocSize(Table->getValueType()) <=
             SmallBytes;
}

SmallVector<Reference, 8> referencesOf(const Nest &N, StatementSet Set,
                                       bool IsHopeful) {
  SmallVector<Reference, 8> All;
  auto Add = [&](Reference New, bool Writes, bool IsCertain) {
    Reference *Own = find_if(All, [&](const Reference &R) {
      return R.Array == New.Array && R.Offset == New.Offset &&
             R.Strides == New.Strides;
    });
    if (Own == All.end())
      Own = &All.emplace_back(std::move(New));
    (Writes ? Own->IsWritten : Own->IsRead) = true;
    Own->IsConditional &= !IsCertain;
  };
  for (unsigned Member : membersOf(Set)) {
    const Nest::Statement &S = N.Statements[Member];
    auto AddCell = [&](const Nest::Access &Cell, bool Writes, bool IsCertain) {
      Reference New{Cell.Array, Cell.Type, Cell.Size,
                    Strides(S.Counters.size())};
      New.Offset = evaluate(Cell.Offset, S, New.Strides);
      Add(std::move(New), Writes, IsCertain);
    };
    SmallVector<unsigned, 16> Expressions = N.expressionsOf(S),
                              Certain = certainExpressionsOf(N, S);
    auto LookupAt = [&](unsigned Index) {
      const Expression &E = N.Expressions[Index];
      return E.What == Expression::Operation ? dyn_cast<LoadInst>(E.V)
                                             : nullptr;
    };
    Movements Moves(N, S, IsHopeful);
    bool HasLookups = any_of(Expressions, LookupAt);
    for (unsigned Index : Expressions) {
      const Expression &E = N.Expressions[Index];
      if (HasLookups)
        Moves.add(Index);
      if (E.What == Expression::Read)
        AddCell(E.Cell, /*Writes=*/false, is_contained(Certain, Index));
      if (const LoadInst *Load = LookupAt(Index)) {
        Reference New{unsigned(N.Arrays.size() + Index), E.Type,
                      int64_t(Load->getDataLayout().getTypeStoreSize(E.Type)),
                      Moves.of(E.Operands.front())};
        // All its steps stay within a few lines, but are no vector's.
        if (isInSmallTable(*Load))
          for (double &Stride : New.Strides)
            Stride = std::abs(Stride) > New.Size ? 0.001 : Stride;
        New.IsLookup = true;
        Add(std::move(New), /*Writes=*/false, is_contained(Certain, Index));
      }
    }
    AddCell(S.Target, /*Writes=*/true, S.Conditions.empty());
  }
  return All;
}

} // namespace fixopt
