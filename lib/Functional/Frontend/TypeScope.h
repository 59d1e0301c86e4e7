// The types and constructors in scope, and how definitions add to them.
#ifndef FIXOPT_FUNCTIONAL_TYPESCOPE_H
#define FIXOPT_FUNCTIONAL_TYPESCOPE_H

#include "Syntax.h"
#include "Types.h"

namespace fixopt::ml {

/// Names and their meanings, with shadowing that can be undone.
template <class Meaning> class Scope {
public:
  void add(StringRef Name, Meaning New) {
    auto Entry = Table.try_emplace(Name.str()).first;
    Entry->second.push_back(New);
    Log.push_back(Entry);
  }
  const Meaning *find(StringRef Name) const {
    auto Entry = Table.find(Name);
    return Entry == Table.end() || Entry->second.empty()
               ? nullptr
               : &Entry->second.back();
  }
  size_t mark() const { return Log.size(); }
  void leave(size_t Mark) {
    for (; Log.size() > Mark; Log.pop_back())
      Log.back()->second.pop_back();
  }
  /// Puts \p Prefix before every name that was added since \p Mark. Those of an
  /// open module stay visible without it too.
  void qualify(size_t Mark, StringRef Prefix, bool IsOpen) {
    std::vector<std::pair<std::string, Meaning>> Renamed;
    for (auto Entry : ArrayRef(Log).drop_front(Mark))
      Renamed.emplace_back(Prefix.str() + Entry->first, Entry->second.back());
    if (!IsOpen)
      leave(Mark);
    for (const auto &[Name, Old] : Renamed)
      add(Name, Old);
  }

private:
  using Map = std::map<std::string, SmallVector<Meaning, 1>, std::less<>>;
  Map Table;
  std::vector<typename Map::iterator> Log;
};

class TypeScope {
protected:
  explicit TypeScope(Program &P);

  void fail(size_t Offset, const Twine &Message) {
    Errors.report(Module->File, Offset, Message);
  }
  /// Reports a name that is not in scope, as a refusal if OCaml has it.
  void failUnbound(size_t Offset, StringRef What, StringRef Name);

  void define(ArrayRef<TypeDefinition> Group);
  /// Type variables are looked up in, and added to, TypeVariables.
  Type *convert(const TypeSyntax *Written);
  /// A known \p Expected type chooses among constructors of one name.
  const Variant *findVariant(size_t Offset, StringRef Name, Type *Expected);

  /// A data type, or an abbreviation.
  struct NamedType {
    DataType Declared;
    Type *Expansion = nullptr;
    /// An abbreviation that is not yet expanded.
    const TypeDefinition *Pending = nullptr;
    bool IsExpanding = false;
  };

  Program &P;
  const SourceModule *Module = nullptr;
  FirstError Errors;
  TypeStore Store;
  Scope<NamedType *> TypeNames;
  Scope<const Variant *> Constructors;
  std::map<StringRef, Type *> TypeVariables;
  Type *Int, *Char, *String, *Bool, *Unit;

private:
  NamedType &declare(StringRef Name, unsigned ParamCount);
  Type *declareBasic(StringRef Name, const Family *Members, bool IsImmediate);
  void addVariant(DataType &Owner, const Constructor *Con,
                  ArrayRef<Type *> Fields);
  void publishVariants(const DataType &Owner);
  void complete(NamedType &Named, const TypeDefinition &Definition);
  void findConsumedParams(ArrayRef<NamedType *> Group);

  std::deque<NamedType> Declarations;
  bool InDefinition = false;
};

} // namespace fixopt::ml

#endif
