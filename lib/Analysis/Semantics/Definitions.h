// Is this the body that runs? The one place that reads linkage.
//
// A module shows a function's body or a variable's initial value, but the
// linker or the loader may bind the symbol to another one. Every analysis and
// transformation asks here before it relies on what it sees. The rules are
// those of "Linkage Types" and "Runtime Preemption Specifiers" in LLVM's
// language reference.
#ifndef FIXOPT_LIB_ANALYSIS_SEMANTICS_DEFINITIONS_H
#define FIXOPT_LIB_ANALYSIS_SEMANTICS_DEFINITIONS_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/Module.h"

namespace fixopt {

/// How far a definition tells what its symbol does, from least to most.
enum class Trust {
  /// Not at all: a declaration, a weak or common symbol, an ifunc, or an
  /// exported symbol of a shared library, which the executable may replace.
  None,
  /// An inline definition, as C's `inline` or `extern inline` gives. It may be
  /// inlined, but a call that stays goes to a body that may differ.
  InlineOnly,
  /// Under the one-definition rule. The copy that runs has the same source, but
  /// may be optimised less, and so may read or trap where this one does not.
  SameSource,
  /// This very definition, at this very address.
  Exact
};

[[nodiscard]] Trust trustIn(const llvm::GlobalValue &Symbol);

/// Whether the symbols of \p M may end up in a shared library.
[[nodiscard]] bool mayBeSharedLibrary(const llvm::Module &M);

/// Whether the instructions of \p F describe what a call of it does, with at
/// least so much trust. Those of naked functions and unsplit coroutines do not.
[[nodiscard]] bool hasBody(const llvm::Function &F, Trust AtLeast);

/// The function that \p Call enters directly, if it has such a body and the
/// call's type. Otherwise null.
[[nodiscard]] llvm::Function *bodyCalledBy(const llvm::CallBase &Call,
                                           Trust AtLeast);

/// Whether \p Call enters the function that it is in. This holds in a shared
/// library and in an inline definition too, since clang turns such calls into
/// loops and programs rely on that.
[[nodiscard]] bool callsItself(const llvm::CallBase &Call);

/// The constant whose address \p Alias is certain to have, or null.
[[nodiscard]] const llvm::Constant *
resolveAlias(const llvm::GlobalAlias &Alias);

/// What \p Variable holds when the program starts, or null if that is not
/// certain.
[[nodiscard]] const llvm::Constant *
initialValueOf(const llvm::GlobalVariable &Variable);

/// Whether only the uses in its module can name \p Symbol. Sections and
/// module-level assembly give ways to it that are not among those.
[[nodiscard]] bool isPrivateToModule(const llvm::GlobalValue &Symbol);

/// The symbols that \p I names in its text, if it is inline assembly. Those
/// are not among its operands.
[[nodiscard]] SmallVector<const llvm::GlobalValue *, 0>
symbolsNamedBy(const llvm::Instruction &I);

/// Whether \p F is main, and so is called once, by the start-up code.
[[nodiscard]] bool isProgramEntry(const llvm::Function &F);

} // namespace fixopt

#endif
