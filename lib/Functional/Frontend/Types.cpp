#include "Types.h"

using namespace llvm;

namespace fixopt::ml {

Type *TypeStore::make(Type::Form Kind, ArrayRef<Type *> Parts,
                      const DataType *Declared) {
  Nodes.push_back({Kind, Declared, to_vector<2>(Parts), Level});
  return &Nodes.back();
}

Type *TypeStore::resolve(Type *T) {
  Type *Root = T;
  while (Root->Link)
    Root = Root->Link;
  while (T != Root)
    T = std::exchange(T->Link, Root);
  return Root;
}

void TypeStore::walk(Type *Root, function_ref<bool(Type *)> Visit) {
  unsigned Mark = ++Walks;
  for (SmallVector<Type *> Work{Root}; !Work.empty() && ++Steps <= MaxSteps;) {
    Type *T = resolve(Work.pop_back_val());
    if (std::exchange(T->Visited, Mark) != Mark && Visit(T))
      append_range(Work, T->Parts);
  }
}

bool TypeStore::unify(Type *A, Type *B) {
  A = resolve(A);
  B = resolve(B);
  if (A == B)
    return true;
  if (B->Kind == Type::Variable)
    std::swap(A, B);
  if (A->Kind == Type::Variable) {
    bool Occurs = false;
    walk(B, [&](Type *Part) {
      Occurs |= Part == A;
      Part->Level = std::min(Part->Level, A->Level);
      return true;
    });
    if (Occurs || isExhausted())
      return false;
  } else {
    if (A->Kind != B->Kind || A->Declared != B->Declared ||
        A->Parts.size() != B->Parts.size())
      return false;
    for (auto [Left, Right] : zip(A->Parts, B->Parts))
      if (!unify(Left, Right))
        return false;
  }
  A->Link = B;
  return true;
}

void TypeStore::generalize(Type *T) {
  walk(T, [&](Type *Part) {
    if (Part->Kind == Type::Variable && Part->Level > Level)
      Part->Level = Generic;
    return true;
  });
}

void TypeStore::forEachConsumedVariable(Type *T,
                                        function_ref<void(Type *)> Visit) {
  SmallVector<Type *> Consumed;
  walk(T, [&](Type *Node) {
    for (auto [I, Part] : enumerate(Node->Parts))
      if (Node->Declared ? Node->Declared->Consumes[I]
                         : Node->Kind == Type::Arrow && I == 0)
        Consumed.push_back(Part);
    return true;
  });
  walk(tuple(Consumed), [&](Type *Node) {
    if (Node->Kind == Type::Variable)
      Visit(Node);
    return true;
  });
}

void TypeStore::restrict(Type *T) {
  forEachConsumedVariable(
      T, [&](Type *Var) { Var->Level = std::min(Var->Level, Level); });
}

Type *TypeStore::copy(Type *T, DenseMap<Type *, Type *> &Copies) {
  T = resolve(T);
  if (Type *Known = Copies.lookup(T))
    return Known;
  ++Steps;
  if (isExhausted())
    return variable();
  Type *Result = T;
  if (T->Kind == Type::Variable) {
    if (T->Level == Generic)
      Result = variable();
  } else {
    SmallVector<Type *, 2> Parts;
    bool Differs = false;
    for (Type *Part : T->Parts) {
      Parts.push_back(copy(Part, Copies));
      Differs |= Parts.back() != resolve(Part);
    }
    if (Differs)
      Result = make(T->Kind, Parts, T->Declared);
  }
  return Copies[T] = Result;
}

Type *TypeStore::instantiate(Type *T, ArrayRef<Type *> Params,
                             ArrayRef<Type *> Arguments) {
  DenseMap<Type *, Type *> Copies;
  for (auto [Param, Argument] : zip(Params, Arguments))
    Copies[Param] = Argument;
  return copy(T, Copies);
}

namespace {

class TypePrinter {
public:
  std::string run(Type *T) {
    Text.clear();
    print(T, Type::Variable);
    return Text.size() > MaxLength ? Text.substr(0, MaxLength) + "..." : Text;
  }

private:
  static constexpr size_t MaxLength = 400;

  /// An arrow or tuple needs parentheses in one of its kind or a tighter one.
  void print(Type *T, Type::Form Context) {
    T = TypeStore::resolve(T);
    if (Text.size() > MaxLength)
      return;
    if (T->Kind == Type::Variable) {
      unsigned Number = Numbers.try_emplace(T, Numbers.size()).first->second;
      Text += {'\'', char('a' + Number % 26)};
      if (Number >= 26)
        Text += std::to_string(Number / 26);
      return;
    }
    bool IsData = T->Kind == Type::Data;
    bool Enclosed = IsData ? T->Parts.size() > 1 : Context >= T->Kind;
    Text += Enclosed ? "(" : "";
    for (auto [I, Part] : enumerate(T->Parts)) {
      if (I)
        Text += IsData ? ", " : T->Kind == Type::Arrow ? " -> " : " * ";
      bool Free = IsData ? Enclosed : T->Kind == Type::Arrow && I;
      print(Part, Free ? Type::Variable : T->Kind);
    }
    Text += Enclosed ? ")" : "";
    if (IsData)
      Text += (T->Parts.empty() ? "" : " ") + T->Declared->Name;
  }

  std::string Text;
  DenseMap<Type *, unsigned> Numbers;
};

} // namespace

std::pair<std::string, std::string> TypeStore::describe(Type *A, Type *B) {
  TypePrinter Printer;
  std::string First = Printer.run(A);
  return {First, Printer.run(B)};
}

} // namespace fixopt::ml
