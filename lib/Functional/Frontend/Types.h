// Types, with unification and generalisation by levels.
#ifndef FIXOPT_FUNCTIONAL_TYPES_H
#define FIXOPT_FUNCTIONAL_TYPES_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

struct DataType;

struct Type {
  enum Form { Variable, Arrow, Tuple, Data };
  Form Kind;
  const DataType *Declared = nullptr;
  SmallVector<Type *, 2> Parts;
  /// Of a variable: the depth of the outermost let that can see it.
  unsigned Level = 0;
  /// What unification has made this.
  Type *Link = nullptr;
  unsigned Visited = 0;
};

struct Variant {
  const Constructor *Con;
  /// The arrow from the tuple of its fields to its type.
  Type *Scheme;
};

struct DataType {
  std::string Name;
  SmallVector<Type *, 2> Params;
  std::vector<Variant> Variants;
  /// Whether each parameter may occur to the left of an arrow.
  SmallVector<bool, 2> Consumes;
  /// Whether every value is an integer at run time.
  bool IsImmediate = false;
};

class TypeStore {
public:
  static constexpr unsigned Generic = ~0U;
  /// Types can double with every definition, so work and depth are limited.
  static constexpr uint64_t MaxSteps = 20'000'000, MaxNodes = 2'000'000;

  /// The depth of the let being inferred.
  unsigned Level = 0;
  bool isExhausted() const {
    return Steps > MaxSteps || Nodes.size() > MaxNodes;
  }

  Type *variable() { return make(Type::Variable, {}); }
  Type *arrow(Type *From, Type *To) { return make(Type::Arrow, {From, To}); }
  Type *tuple(ArrayRef<Type *> Parts) { return make(Type::Tuple, Parts); }
  Type *data(const DataType *Declared, ArrayRef<Type *> Arguments = {}) {
    return make(Type::Data, Arguments, Declared);
  }

  static Type *resolve(Type *T);
  bool unify(Type *A, Type *B);
  /// Makes generic the variables that no enclosing let can see.
  void generalize(Type *T);
  /// The relaxed value restriction: keeps the variables that \p T consumes from
  /// being generalised.
  void restrict(Type *T);
  void forEachConsumedVariable(Type *T, function_ref<void(Type *)> Visit);
  /// Copies \p T with \p Arguments for \p Params, and new variables for the
  /// other generic ones.
  Type *instantiate(Type *T, ArrayRef<Type *> Params = {},
                    ArrayRef<Type *> Arguments = {});
  /// Variables have the same names in both.
  static std::pair<std::string, std::string> describe(Type *A, Type *B);

private:
  Type *make(Type::Form Kind, ArrayRef<Type *> Parts,
             const DataType *Declared = nullptr);
  /// Visits each node once, and its parts if \p Visit says so.
  void walk(Type *Root, function_ref<bool(Type *)> Visit);
  Type *copy(Type *T, DenseMap<Type *, Type *> &Copies);

  std::deque<Type> Nodes;
  uint64_t Steps = 0;
  unsigned Walks = 0;
};

} // namespace fixopt::ml

#endif
