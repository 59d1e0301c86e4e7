// Types and expressions of C, as text.
//
// A *term* is an expression together with its type. An integer of the IR has no
// sign, so either C type of its width can hold it, and an operation casts only
// the operands whose sign matters to it.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CSYNTAX_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CSYNTAX_H

#include "fixopt/Support/LLVM.h"

#include "llvm/ADT/APFloat.h"
#include "llvm/IR/Module.h"

#include <map>
#include <memory>

namespace fixopt {

struct CType {
  enum Kind { Bool, Integer, Real, Pointer } What = Integer;
  unsigned Bits = 32;
  /// Only an integer can be.
  bool IsSigned = false;
  /// Of a pointer: what it points to, as C spells it.
  std::string Pointee;

  static CType boolean() { return {Bool, 1}; }
  static CType integer(unsigned Bits, bool IsSigned) {
    return {Integer, Bits, IsSigned};
  }
  static CType pointerTo(std::string Pointee) {
    return {Pointer, 0, false, std::move(Pointee)};
  }
  CType withSign(bool Signed) const {
    return What == Integer ? integer(Bits, Signed) : *this;
  }
  bool operator==(const CType &Other) const {
    return std::tie(What, Bits, IsSigned, Pointee) ==
           std::tie(Other.What, Other.Bits, Other.IsSigned, Other.Pointee);
  }
};

/// From the weakest binding to the strongest.
enum class Precedence {
  Conditional,
  Or,
  And,
  BitOr,
  BitXor,
  BitAnd,
  Equality,
  Relational,
  Shift,
  Sum,
  Product,
  Unary,
  Primary
};

struct CTerm {
  std::string Text;
  CType Type;
  Precedence Binds = Precedence::Primary;
  /// Of an integer constant.
  std::optional<llvm::APInt> Known;
  /// Of a conversion between integers: its operand.
  std::shared_ptr<const CTerm> Converted;
  /// Of a binary operation: how long the text of its left operand is.
  size_t LeftLength = 0;

  /// In parentheses, unless it binds at least so strongly.
  std::string within(Precedence Needed) const;
  /// Without the conversions around it that keep its value.
  const CTerm &unwidened() const;
};

CTerm binaryTerm(const CTerm &Left, StringRef Operator, const CTerm &Right,
                 CType Result);
CTerm unaryTerm(char Operator, const CTerm &Operand);
CTerm callTerm(StringRef Callee, ArrayRef<CTerm> Arguments, CType Result);
/// A constant without its suffix or cast, for where another operand gives the
/// type. Any other term stays as it is.
CTerm bareTerm(const CTerm &Term);

/// What depends on the target, and what one printed function needs of its file.
class CSyntax {
public:
  explicit CSyntax(const llvm::Module &M) : M(M) {}

  const llvm::Module &module() const { return M; }
  /// Notes that something has no spelling. The text is then of no use, and the
  /// term that is returned only lets the caller go on.
  CTerm fail(const Twine &Why);
  /// The first reason, or nothing.
  const std::string &failure() const { return Failure; }

  CType typeOf(llvm::Type *Type, bool IsSigned = true);
  /// The unsigned integer that is as wide as a pointer.
  CType addressType() const;
  std::string spell(const CType &Type) const;
  /// As in "double *a".
  std::string declare(const CType &Type, StringRef Name) const;

  CTerm literal(const llvm::APInt &Number, const CType &Type) const;
  CTerm literal(int64_t Number, const CType &Type) const;
  CTerm literal(const llvm::APFloat &Number, const CType &Type);
  /// By C's rules, and only if the types differ.
  CTerm cast(const CTerm &Term, const CType &To) const;
  CTerm withSign(const CTerm &Term, bool IsSigned) const {
    return cast(Term, Term.Type.withSign(IsSigned));
  }
  /// An integer or a truth value, read as signed or not, in a type that C
  /// computes in: one of at least 32 bits.
  CTerm promote(const CTerm &Term, bool IsSigned) const;
  /// For an assignment or an argument, where C does most conversions itself.
  CTerm passAs(const CTerm &Term, const CType &To) const;

  /// The name of a function, macro or type from CHelpers.cpp, made for \p Type.
  /// \p Other is the second type of those that have two.
  std::string helper(StringRef Stem, const CType &Type,
                     const CType &Other = {});
  /// The definitions of the helpers that were asked for, by name.
  const std::map<std::string, std::string> &helpers() const { return Helpers; }

private:
  bool hasLongOf64Bits() const;

  const llvm::Module &M;
  std::string Failure;
  std::map<std::string, std::string> Helpers;
};

/// Whether a helper may have this name.
bool isHelperName(StringRef Name);

} // namespace fixopt

#endif
