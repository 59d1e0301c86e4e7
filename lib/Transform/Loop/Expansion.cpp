#include "Expansion.h"

using namespace llvm;

namespace fixopt {

namespace {
/// P = Symbol * Factor + Rest, for the symbol that most terms share.
struct Split {
  explicit Split(const Polynomial &P) {
    std::map<unsigned, std::pair<unsigned, unsigned>> Shares;
    for (const Polynomial::Term &T : P.terms())
      for (auto [Position, Candidate] : enumerate(T.first)) {
        Shares[Candidate].first +=
            Position == 0 || T.first[Position - 1] != Candidate;
        ++Shares[Candidate].second;
      }
    Symbol = max_element(Shares, less_second())->first;
    for (Polynomial::Term T : P.terms()) {
      auto *Position = find(T.first, Symbol);
      Polynomial &Part = Position == T.first.end() ? Rest : Factor;
      if (Position != T.first.end())
        T.first.erase(Position);
      Part = Part + Polynomial::of(std::move(T));
    }
  }
  bool isUnit() const { return Factor == 1 || Factor == -1; }

  unsigned Symbol;
  Polynomial Factor, Rest;
};
} // namespace

unsigned multiplicationsIn(const Polynomial &P) {
  if (P.asConstant())
    return 0;
  Split Parts(P);
  return !Parts.isUnit() + multiplicationsIn(Parts.Factor) +
         multiplicationsIn(Parts.Rest);
}

Value *expand(const Polynomial &P, Type *Type, SymbolValues ValueOf,
              IRBuilderBase &Builder) {
  bool IsReal = Type->isFloatingPointTy();
  if (std::optional<int64_t> Number = P.asConstant())
    return IsReal ? ConstantFP::get(Type, double(*Number))
                  : ConstantInt::get(
                        Type, APInt(64, *Number)
                                  .sextOrTrunc(Type->getIntegerBitWidth()));
  Split Parts(P);
  Value *Product = ValueOf(Parts.Symbol);
  if (!Parts.isUnit()) {
    Value *Factor = expand(Parts.Factor, Type, ValueOf, Builder);
    Product = IsReal ? Builder.CreateFMul(Product, Factor)
                     : Builder.CreateMul(Product, Factor);
  }
  if (Parts.Rest.isZero() && Parts.Factor != -1)
    return Product;
  Value *Rest = expand(Parts.Rest, Type, ValueOf, Builder);
  if (Parts.Factor == -1)
    return IsReal ? Builder.CreateFSub(Rest, Product)
                  : Builder.CreateSub(Rest, Product);
  return IsReal ? Builder.CreateFAdd(Product, Rest)
                : Builder.CreateAdd(Product, Rest);
}

} // namespace fixopt
