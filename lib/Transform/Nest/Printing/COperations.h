// Instructions and memory accesses as terms of C.
//
// Where the IR gives poison, as for `add nsw`, C's behaviour is undefined. That
// comes to the same if the value is used. A value that may be computed and then
// not used is *speculated*, and gets a spelling that is always defined.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_COPERATIONS_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_COPERATIONS_H

#include "CPolynomials.h"

namespace llvm {
class GEPOperator;
class IntrinsicInst;
} // namespace llvm

namespace fixopt {

/// Base, plus Offset, plus each index times its scale, all in bytes.
struct CAddress {
  CTerm Base;
  Polynomial Offset;
  SmallVector<std::pair<CTerm, int64_t>, 0> Indices;
};

/// A value of the IR, with the parts that its users may take it apart into.
struct CValue : CTerm {
  CValue() = default;
  CValue(CTerm Term) : CTerm(std::move(Term)) {}

  /// Of a sum of a pointer and offsets.
  std::optional<CAddress> Sum;
  /// Of a struct, which has no text.
  std::vector<CTerm> Fields;

  CAddress address() const { return Sum ? *Sum : CAddress{*this}; }
};

/// Whether \p I reads its integer operands as signed, if it cares.
std::optional<bool> signOfOperands(const llvm::Instruction &I);
/// The sign that the result has in the source, if \p I tells.
std::optional<bool> signOfResult(const llvm::Instruction &I);

class COperations {
public:
  /// \p Host is the function that the nest is in.
  COperations(const llvm::Function &Host, CSyntax &C, CPolynomials &Numbers)
      : Host(Host), C(C), Numbers(Numbers) {}

  struct Manner {
    bool IsSpeculated = false;
    /// For a load: the sign of the elements.
    bool LoadsSigned = true;
    /// Where the result goes. An operand of this text comes first if it can.
    StringRef Target;
  };

  CValue apply(const llvm::Instruction &I, ArrayRef<CValue> Operands,
               Manner How);
  /// Numbers, null and undefined values; nothing for addresses.
  std::optional<CTerm> constant(const llvm::Value &V);
  /// The lowest bits of an integer.
  CTerm truncate(const CTerm &Term, llvm::Type *To);

  /// How an element of \p Type is spelled. A *loose* one may be misaligned, or
  /// share its bytes with another type.
  std::string elementName(llvm::Type *Type, bool IsSigned, bool IsLoose);
  bool isMisaligned(const llvm::Instruction &Access) const;
  CTerm element(const CAddress &At, llvm::Type *Type, bool IsSigned,
                bool IsLoose);
  /// With \p MayLeaveObject, the sum is one of integers.
  CValue pointer(const CAddress &At, bool MayLeaveObject);
  /// As in "double (*name)(int)", for the function that \p Call calls.
  std::string declareCallee(const llvm::CallBase &Call, StringRef Name);

private:
  CTerm offsetOf(const CAddress &At, int64_t Unit, bool Wraps);
  CValue addressOf(const llvm::GEPOperator &Step, ArrayRef<CValue> Operands,
                   Manner How);
  std::optional<CTerm> fold(const llvm::Instruction &I,
                            ArrayRef<CValue> Operands);
  CTerm infix(const CTerm &Left, StringRef Operator, const CTerm &Right,
              const CType &Result);
  CTerm wrapping(CTerm Left, StringRef Operator, CTerm Right);
  CTerm integerOperation(const llvm::BinaryOperator &I, CTerm Left, CTerm Right,
                         Manner How);
  CTerm shift(const llvm::BinaryOperator &I, const CTerm &Left,
              const CTerm &Right, Manner How);
  CTerm compareIntegers(llvm::CmpInst::Predicate Test, CTerm Left, CTerm Right);
  CTerm compareReals(llvm::CmpInst::Predicate Test, const CTerm &Left,
                     const CTerm &Right);
  CTerm convert(const llvm::CastInst &I, const CTerm &Operand, Manner How);
  CTerm select(const CTerm &Condition, CTerm Then, CTerm Else);

  // In CCalls.cpp.
  CTerm call(const llvm::CallBase &Call, ArrayRef<CValue> Operands);
  CValue intrinsic(const llvm::IntrinsicInst &Call, ArrayRef<CValue> Operands,
                   Manner How);
  CTerm multiplyAdd(const llvm::Instruction &I, ArrayRef<CValue> Operands,
                    Manner How);
  CTerm callHelper(StringRef Stem, ArrayRef<CValue> Operands, bool IsSigned);
  CTerm saturate(const CTerm &Real, llvm::Type *To, bool IsSigned);

  const llvm::Function &Host;
  CSyntax &C;
  CPolynomials &Numbers;
};

/// A sum or a difference of floating-point numbers. It prints `a + -b` as
/// `a - b`, which is the same bit for bit.
CTerm addReals(const CTerm &Left, const CTerm &Right, bool Subtracts);

} // namespace fixopt

#endif
