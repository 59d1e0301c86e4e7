// What the printer and the reader of type declarations agree on.
#ifndef FIXOPT_HORN_TYPES_TYPESYNTAX_H
#define FIXOPT_HORN_TYPES_TYPESYNTAX_H

#include "Program/Builtins.h"

#include "fixopt/Horn/Syntax.h"

namespace fixopt::horn {

struct BaseType {
  StringRef Name;
  /// A bit for each SymbolKind.
  unsigned Kinds;
};

/// Larger ones first.
inline std::array<BaseType, 7> baseTypes() {
  return {{{"atomic", (1U << SymbolKinds) - 1},
           {"number", constantKinds(BuiltinType::Number)},
           {"atom", constantKinds(BuiltinType::Atom)},
           {"integer", constantKinds(BuiltinType::Integer)},
           {"float", constantKinds(BuiltinType::Float)},
           {"fraction", 1U << unsigned(SymbolKind::Rational)},
           {"string", constantKinds(BuiltinType::String)}}};
}

/// Whether the name means something of its own in a type.
inline bool isReservedInTypes(StringRef Name, unsigned Arity) {
  if (Arity)
    return Arity == 1 ? Name == "list" || Name == "{}"
                      : Arity == 2 && (Name == ";" || Name == "|");
  return Name == "any" || Name == "none" || Name == "list" ||
         llvm::any_of(baseTypes(),
                      [&](BaseType Base) { return Base.Name == Name; });
}

inline Syntax syntaxOfTypes(Syntax Grammar) {
  Grammar.defineAll(1180, "fx", "type pred calls");
  Grammar.define(1179, "xfx", "--->");
  Grammar.DoubleQuotes = Syntax::TextAs::String;
  return Grammar;
}

} // namespace fixopt::horn

#endif
