// An environment is a chain of frames, one for each enclosing lambda. Because
// operands are atoms, the running frames reach every live value whenever a
// body is entered, and that is when garbage is collected.
#include "fixopt/Functional/Interpreter.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

struct Object;

struct Value {
  Object *Pointer = nullptr;
  int64_t Int = 0;
};

struct Object {
  enum Form : uint8_t { Frame, Data, String, Closure, Thunk, Running, Forced };
  Form Kind;
  bool Marked = false;
  const Expr *Origin = nullptr;
  /// The frame around a frame, closure or thunk.
  Object *Outer = nullptr;
  /// Variables, fields, the arguments so far, or a thunk's value.
  SmallVector<Value, 2> Slots;
  std::unique_ptr<std::string> Text;
};

class Heap {
public:
  Object *make(Object::Form Kind, const Expr *Origin, Object *Outer = nullptr) {
    Objects.push_back(std::make_unique<Object>());
    Object *New = Objects.back().get();
    New->Kind = Kind;
    New->Origin = Origin;
    New->Outer = Outer;
    return New;
  }

  Value string(std::string Text) {
    Object *New = make(Object::String, nullptr);
    TextBytes += Text.size();
    New->Text = std::make_unique<std::string>(std::move(Text));
    return {New};
  }

  void collectIfDue(ArrayRef<Object *> Roots) {
    if (Objects.size() + TextBytes / sizeof(Object) < Threshold)
      return;
    std::vector<Object *> Work(Roots.begin(), Roots.end());
    while (!Work.empty()) {
      Object *Next = Work.back();
      Work.pop_back();
      if (!Next || std::exchange(Next->Marked, true))
        continue;
      Work.push_back(Next->Outer);
      for (const Value &Slot : Next->Slots)
        Work.push_back(Slot.Pointer);
    }
    erase_if(Objects,
             [](auto &Entry) { return !std::exchange(Entry->Marked, false); });
    Threshold = 2 * Objects.size() + MinThreshold;
    TextBytes = 0;
  }

private:
  static constexpr size_t MinThreshold = 4096;
  std::vector<std::unique_ptr<Object>> Objects;
  size_t Threshold = MinThreshold, TextBytes = 0;
};

class Interpreter {
public:
  Interpreter(const Program &P, raw_ostream &Output, const RunOptions &Options)
      : Output(Output), Options(Options), Places(P.variableCount()),
        StackStart(uintptr_t(__builtin_frame_address(0))) {
    place(P.Main, nullptr);
    evaluate(P.Main, newFrame(nullptr, nullptr));
  }

  std::optional<std::string> Exception;

private:
  struct Place {
    const Expr *Owner;
    unsigned Slot;
  };

  /// Keeps an object alive while this is in scope.
  struct Root {
    std::vector<Object *> &Roots;
    Root(std::vector<Object *> &Roots, Object *Kept) : Roots(Roots) {
      Roots.push_back(Kept);
    }
    ~Root() { Roots.pop_back(); }
  };

  void place(const Expr *E, const Expr *Owner) {
    if (E->Kind == Expr::Lambda)
      Owner = E;
    forEachBinder(*E, [&](Variable *Var) {
      Places[Var->Id] = {Owner, FrameSizes[Owner]++};
    });
    forEachChild(*E, [&](const Expr *Child) { place(Child, Owner); });
  }

  Object *newFrame(const Expr *Lambda, Object *Outer) {
    Object *Frame = Memory.make(Object::Frame, Lambda, Outer);
    Frame->Slots.resize(FrameSizes.lookup(Lambda));
    return Frame;
  }

  Value read(const Atom &Operand, Object *Frame) {
    if (Operand.Text)
      return Memory.string(*Operand.Text);
    if (!Operand.Var)
      return {nullptr, Operand.Int};
    const Place &At = Places[Operand.Var->Id];
    while (Frame->Origin != At.Owner)
      Frame = Frame->Outer;
    return Frame->Slots[At.Slot];
  }

  void write(const Variable *Var, Value New, Object *Frame) {
    Frame->Slots[Places[Var->Id].Slot] = New;
    if (!Options.Observe || Exception)
      return;
    if (New.Pointer)
      Options.Observe({Var, New.Pointer->Origin, std::nullopt});
    else
      Options.Observe({Var, nullptr, New.Int});
  }

  Value raise(StringRef Text) {
    if (!Exception)
      Exception = Text.str();
    return {};
  }

  bool mustStop() {
    if (StackStart - uintptr_t(__builtin_frame_address(0)) > Options.StackBytes)
      raise("Stack_overflow");
    return Exception.has_value();
  }

  /// Whatever is in tail position is a turn of the loop, not a call.
  Value evaluate(const Expr *E, Object *Frame) {
    Root Running(Roots, Frame);
    while (!mustStop()) {
      switch (E->Kind) {
      case Expr::Let:
      case Expr::LetRec:
        for (const Binding &Bound : E->Bindings)
          write(Bound.Var, evaluate(Bound.Value, Frame), Frame);
        E = E->Body;
        break;
      case Expr::Match:
        E = select(*E, Frame);
        break;
      case Expr::Apply: {
        Object *Entered = call(*E, Frame);
        if (!Entered || Entered->Kind != Object::Frame)
          return {Entered};
        Roots.back() = Frame = Entered;
        E = Frame->Origin->Body;
        Memory.collectIfDue(Roots);
        break;
      }
      case Expr::Primitive:
        return primitive(*E, Frame);
      default:
        return build(*E, Frame);
      }
    }
    return {};
  }

  LLVM_ATTRIBUTE_NOINLINE Value build(const Expr &E, Object *Frame) {
    if (E.Kind == Expr::Value)
      return read(E.Operands[0], Frame);
    if (E.Kind == Expr::Lambda)
      return {Memory.make(E.isThunk() ? Object::Thunk : Object::Closure, &E,
                          Frame)};
    Object *Data = Memory.make(Object::Data, &E);
    for (const Atom &Field : E.Operands)
      Data->Slots.push_back(read(Field, Frame));
    return {Data};
  }

  LLVM_ATTRIBUTE_NOINLINE const Expr *select(const Expr &E, Object *Frame) {
    Value Subject = read(E.Operands[0], Frame);
    if (!Subject.Pointer)
      return E.caseFor(Subject.Int).Body;
    const Case &Taken = E.caseFor(Subject.Pointer->Origin->Con);
    for (auto [Field, Content] : zip(Taken.Fields, Subject.Pointer->Slots))
      write(Field, Content, Frame);
    return Taken.Body;
  }

  /// Returns the frame of the last function to enter, or the closure that
  /// still lacks arguments, or null after an exception.
  LLVM_ATTRIBUTE_NOINLINE Object *call(const Expr &E, Object *Frame) {
    Object *Function = read(E.Operands[0], Frame).Pointer;
    for (ArrayRef<Atom> Rest = E.arguments(); !Exception;) {
      const Expr *Lambda = Function->Origin;
      size_t Given = Function->Slots.size();
      size_t Missing = Lambda->Params.size() - Given;
      if (Rest.size() < Missing) {
        Object *Partial = Memory.make(Object::Closure, Lambda, Function->Outer);
        Partial->Slots = Function->Slots;
        for (const Atom &Argument : Rest)
          Partial->Slots.push_back(read(Argument, Frame));
        return Partial;
      }
      Object *Inner = newFrame(Lambda, Function->Outer);
      for (auto [I, Param] : enumerate(Lambda->Params))
        write(Param,
              I < Given ? Function->Slots[I] : read(Rest[I - Given], Frame),
              Inner);
      Rest = Rest.drop_front(Missing);
      if (Rest.empty())
        return Inner;
      Function = evaluate(Lambda->Body, Inner).Pointer;
    }
    return nullptr;
  }

  Value force(Value Operand) {
    Object *Thunk = Operand.Pointer;
    if (!Thunk || Thunk->Kind < Object::Thunk)
      return Operand;
    if (Thunk->Kind == Object::Running)
      return raise("CamlinternalLazy.Undefined");
    if (Thunk->Kind == Object::Thunk) {
      Root Updated(Roots, Thunk);
      Thunk->Kind = Object::Running;
      Object *Frame =
          newFrame(Thunk->Origin, std::exchange(Thunk->Outer, nullptr));
      Thunk->Slots.push_back(evaluate(Thunk->Origin->Body, Frame));
      Thunk->Kind = Object::Forced;
    }
    return Thunk->Slots[0];
  }

  /// The operands must be reachable from a root.
  int compare(Value A, Value B, bool TrustIdentity) {
    while (true) {
      A = force(A);
      B = force(B);
      if (mustStop())
        return 0;
      Object *Left = A.Pointer, *Right = B.Pointer;
      if (!Left || !Right)
        return Left ? 1 : Right ? -1 : (A.Int > B.Int) - (A.Int < B.Int);
      if (TrustIdentity && Left == Right)
        return 0;
      if (Left->Kind == Object::Closure)
        return raise("Invalid_argument(\"compare: functional value\")").Int;
      if (Left->Kind == Object::String)
        return StringRef(*Left->Text).compare(*Right->Text);
      if (Left->Origin->Con != Right->Origin->Con)
        return Left->Origin->Con->Tag < Right->Origin->Con->Tag ? -1 : 1;
      for (size_t I = 0; I + 1 < Left->Slots.size(); ++I)
        if (int Sign = compare(Left->Slots[I], Right->Slots[I], TrustIdentity))
          return Sign;
      A = Left->Slots.back();
      B = Right->Slots.back();
    }
  }

  LLVM_ATTRIBUTE_NOINLINE Value primitive(const Expr &E, Object *Frame) {
    Value A = read(E.Operands[0], Frame);
    Value B = E.Operands.size() > 1 ? read(E.Operands[1], Frame) : Value();
    switch (E.Operator) {
    case Op::Force:
      return force(A);
    case Op::Order:
    case Op::Compare: {
      Root Left(Roots, A.Pointer), Right(Roots, B.Pointer);
      return {nullptr, compare(A, B, E.is(Op::Compare))};
    }
    case Op::Concat:
      return Memory.string(*A.Pointer->Text + *B.Pointer->Text);
    case Op::StringOfInt:
      return Memory.string(std::to_string(A.Int));
    case Op::StringLength:
      return {nullptr, int64_t(A.Pointer->Text->size())};
    case Op::PrintString:
      Output << *A.Pointer->Text;
      return {};
    case Op::PrintInt:
      Output << A.Int;
      return {};
    case Op::PrintChar:
      Output << char(A.Int);
      return {};
    case Op::Flush:
      Output.flush();
      return {};
    case Op::Raise:
      return raise(*A.Pointer->Text);
    default:
      // Eq and Ne also tell a block from a constant constructor.
      if (A.Pointer || B.Pointer)
        return {nullptr, E.is(Op::Ne)};
      if (std::optional<int64_t> Result =
              computeArithmetic(E.Operator, A.Int, B.Int))
        return {nullptr, *Result};
      return raise("Division_by_zero");
    }
  }

  raw_ostream &Output;
  const RunOptions &Options;
  std::vector<Place> Places;
  DenseMap<const Expr *, unsigned> FrameSizes;
  Heap Memory;
  std::vector<Object *> Roots;
  uintptr_t StackStart;
};

} // namespace

std::optional<std::string> interpret(const Program &P, raw_ostream &Output,
                                     const RunOptions &Options) {
  return Interpreter(P, Output, Options).Exception;
}

} // namespace fixopt::ml
