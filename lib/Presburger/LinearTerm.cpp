#include "fixopt/Presburger/Formula.h"

using namespace llvm;

namespace fixopt::presburger {

LinearTerm LinearTerm::variable(unsigned Variable) {
  return {{{Variable, Integer(1)}}, Integer(0)};
}

Integer LinearTerm::coefficient(unsigned Variable) const {
  auto Found = partition_point(
      Coefficients, [&](const auto &Entry) { return Entry.first < Variable; });
  return Found != Coefficients.end() && Found->first == Variable ? Found->second
                                                                 : Integer(0);
}

LinearTerm LinearTerm::without(unsigned Variable) const {
  LinearTerm Rest = *this;
  erase_if(Rest.Coefficients,
           [&](const auto &Entry) { return Entry.first == Variable; });
  return Rest;
}

Integer LinearTerm::evaluate(ArrayRef<Integer> Values) const {
  Integer Sum = Constant;
  for (const auto &[Variable, Coefficient] : Coefficients)
    Sum += Coefficient * Values[Variable];
  return Sum;
}

LinearTerm LinearTerm::operator+(const LinearTerm &Other) const {
  LinearTerm Sum = constant(Constant + Other.Constant);
  Sum.Coefficients.reserve(Coefficients.size() + Other.Coefficients.size());
  auto Own = Coefficients.begin(), End = Coefficients.end();
  for (auto [Variable, Coefficient] : Other.Coefficients) {
    for (; Own != End && Own->first < Variable; ++Own)
      Sum.Coefficients.push_back(*Own);
    if (Own != End && Own->first == Variable)
      Coefficient += (Own++)->second;
    if (Coefficient != 0)
      Sum.Coefficients.emplace_back(Variable, Coefficient);
  }
  Sum.Coefficients.insert(Sum.Coefficients.end(), Own, End);
  return Sum;
}

LinearTerm LinearTerm::operator+(int64_t Offset) const {
  return {Coefficients, Constant + Offset};
}

LinearTerm LinearTerm::operator-(const LinearTerm &Other) const {
  return *this + -Other;
}

LinearTerm LinearTerm::operator-() const { return *this * Integer(-1); }

LinearTerm LinearTerm::operator*(const Integer &Factor) const {
  if (Factor == 0)
    return {};
  LinearTerm Product{Coefficients, Constant * Factor};
  for (auto &Entry : Product.Coefficients)
    Entry.second *= Factor;
  return Product;
}

bool LinearTerm::operator<(const LinearTerm &Other) const {
  if (Coefficients != Other.Coefficients)
    return Coefficients < Other.Coefficients;
  return Constant < Other.Constant;
}

} // namespace fixopt::presburger
