// Each expression is compiled for a destination: the function's result, a
// variable, or the cases of a match. A constructor application stays a list of
// fields until some destination needs a pointer, so one that is matched at once
// goes straight to its case and is never made.
#include "ProcedureEmitter.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

/// One word, or the fields of a constructor.
struct Operand {
  const Constructor *Shape = nullptr;
  Words Parts;

  Operand() = default;
  Operand(Word Only) : Parts{Only} {}
  Operand(const Constructor *Shape, ArrayRef<Word> Parts)
      : Shape(Shape), Parts(Parts) {}
};

/// A block with parameters.
struct Label {
  BasicBlock *Start = nullptr;
  Words Params;
};

struct Destination {
  enum Form { Return, Bind, Branch };
  Form Kind;
  const Constructor *Shape = nullptr;
  /// For a branch, this takes a word that is yet to be tested.
  Label Next;
  const Expr *Match = nullptr;
  std::vector<Label> Cases;
};

class ProcedureEmitter {
public:
  ProcedureEmitter(ModuleContext &C, const Procedure &Own)
      : C(C), IR(C.IR), Own(Own) {}

  void run() {
    Function *Code = C.Code[Own.Index];
    IR.SetInsertPoint(BasicBlock::Create(IR.getContext(), "", Code));
    Destination Result{Destination::Return, C.Shapes.ofResult(Own)};
    if (!Own.Lambda)
      return emit(Own.Body, Result);
    Words Arguments(make_pointer_range(Code->args()));
    receiveCaptures(Arguments);
    if (C.Loops.fillsHoles(Own)) {
      Root = IR.CreateAlloca(IR.WordType);
      Hole = IR.CreatePtrToInt(Root, IR.WordType);
      Filled = IR.getInt64(0);
    }
    enter(Own, Arguments, Result);
  }

private:
  /// Takes what is no parameter off \p Arguments.
  void receiveCaptures(Words &Arguments) {
    if (Own.Kind == Procedure::Lifted) {
      for (const Variable *Var : reverse(Own.Captures))
        Values[Var] = Arguments.pop_back_val();
      return;
    }
    Word Self = Arguments.pop_back_val();
    Values[Own.Name] = Self;
    for (auto [I, Var] : enumerate(Own.Captures)) {
      Word Slot = IR.captureAddress(Self, Own.isThunk(), I);
      Values[Var] = IR.CreateLoad(IR.WordType, Slot);
      // A thunk runs once, and must not keep its inputs alive.
      if (Own.isThunk())
        IR.CreateStore(IR.getInt64(0), Slot);
    }
  }

  Operand read(Atom Source) {
    if (!Source.Var)
      return Source.Text ? IR.string(*Source.Text) : IR.integer(Source.Int);
    return read(Source.Var);
  }

  Operand read(const Variable *Var) {
    if (const Procedure *Named = C.Layout.named(Var);
        Named && Named->isStatic())
      return IR.staticClosure(C.Code[Named->Index]);
    if (auto Found = Values.find(Var); Found != Values.end())
      return Found->second;
    Word Global = C.Globals.lookup(Var);
    return isa<GlobalVariable>(Global) ? IR.CreateLoad(IR.WordType, Global)
                                       : Global;
  }

  Words convert(const Operand &From, const Constructor *Shape) {
    if (From.Shape == Shape)
      return From.Parts;
    if (!Shape)
      return {IR.construct(From.Shape, From.Parts)};
    Words Fields;
    for (unsigned I = 0; I < Shape->Arity; ++I)
      // Two shapes meet only in code that the value analysis found dead.
      Fields.push_back(From.Shape ? IR.getInt64(0)
                                  : IR.field(From.Parts[0], Shape, I));
    return Fields;
  }

  Words words(ArrayRef<Atom> Sources) {
    Words Result;
    for (Atom Source : Sources)
      Result.push_back(convert(read(Source), nullptr)[0]);
    return Result;
  }

  void bind(const Variable *Var, const Operand &Value) {
    const Constructor *Shape = C.Shapes.of(Var);
    Words Parts = convert(Value, Shape);
    Values[Var] = {Shape, Parts};
    if (isa<Instruction>(Parts[0]) && !Parts[0]->hasName())
      Parts[0]->setName(Var->Name);
    if (auto Shared = C.Globals.find(Var); Shared != C.Globals.end()) {
      if (auto *Known = dyn_cast<Constant>(Parts[0]))
        cast<GlobalVariable>(std::exchange(Shared->second, Known))
            ->eraseFromParent();
      else
        IR.CreateStore(Parts[0], Shared->second);
    }
  }

  Label newLabel(const Twine &Name, size_t Params) {
    Label New{IR.newBlock(Name)};
    while (Params--)
      New.Params.push_back(PHINode::Create(IR.WordType, 2, "", New.Start));
    return New;
  }

  void jump(const Label &Target, ArrayRef<Word> Arguments) {
    for (auto [Param, Argument] : zip(Target.Params, Arguments))
      cast<PHINode>(Param)->addIncoming(Argument, IR.GetInsertBlock());
    IR.CreateBr(Target.Start);
  }

  /// Goes on at \p Target, unless nothing jumps there. No jump may follow.
  bool resumeAt(Label &Target) {
    if (pred_empty(Target.Start)) {
      Target.Start->eraseFromParent();
      return false;
    }
    BasicBlock *Only = Target.Start->getSinglePredecessor();
    if (!Only || !Only->getSingleSuccessor()) {
      IR.SetInsertPoint(Target.Start);
      return true;
    }
    for (Word &Param : Target.Params)
      Param = cast<PHINode>(Param)->getIncomingValue(0);
    Only->getTerminator()->eraseFromParent();
    Target.Start->eraseFromParent();
    IR.SetInsertPoint(Only);
    return true;
  }

  /// Jumps to a join, or to the start of this procedure. The first jump brings
  /// the body into being.
  void enter(const Procedure &Target, Words Arguments, Destination &To) {
    bool HasHole = &Target == &Own && Root;
    if (HasHole)
      Arguments.append({Hole, Filled});
    if (auto Known = Labels.find(&Target); Known != Labels.end())
      return jump(Known->second, Arguments);
    Label Start = Labels[&Target] =
        newLabel(Target.Name ? Target.Name->Name : "", Arguments.size());
    jump(Start, Arguments);
    IR.SetInsertPoint(Start.Start);
    ArrayRef<Word> Rest = Start.Params;
    for (const Variable *Param : Target.Lambda->Params) {
      const Constructor *Shape = C.Shapes.of(Param);
      bind(Param, {Shape, Rest.take_front(widthOf(Shape))});
      Rest = Rest.drop_front(widthOf(Shape));
    }
    if (HasHole)
      std::tie(Hole, Filled) = std::pair(Rest[0], Rest[1]);
    emit(Target.Body, To);
  }

  void deliver(const Operand &Value, Destination &To) {
    if (To.Kind == Destination::Branch) {
      const Case *Known = nullptr;
      if (Value.Shape)
        Known = &To.Match->caseFor(Value.Shape);
      else if (auto *Int = dyn_cast<ConstantInt>(Value.Parts[0]))
        Known = &To.Match->caseFor(Int->getSExtValue() >> 1);
      if (Known && Known->accepts(Value.Shape))
        return jump(labelOf(*Known, To), Value.Parts);
    }
    Words Parts = convert(Value, To.Shape);
    if (To.Kind != Destination::Return)
      return jump(To.Next, Parts);
    if (Root) {
      IR.CreateStore(Parts[0], IR.CreateIntToPtr(Hole, IR.getPtrTy()));
      Parts[0] = IR.CreateLoad(IR.WordType, Root);
    }
    if (Parts.size() == 1)
      IR.CreateRet(Parts[0]);
    else
      IR.CreateAggregateRet(Parts.data(), Parts.size());
  }

  static Label &labelOf(const Case &Arm, Destination &Branch) {
    return Branch.Cases[&Arm - Branch.Match->Cases.data()];
  }

  /// Switches among the cases with fields, or among those without.
  void dispatchWithin(Word Subject, bool Blocks, Destination &Branch) {
    const std::vector<Case> &Cases = Branch.Match->Cases;
    SmallVector<const Case *> Tested;
    for (const Case &Arm : Cases)
      if (!Arm.IsDefault && Arm.isBlock() == Blocks)
        Tested.push_back(&Arm);
    const Family *Type = Cases[0].Con ? Cases[0].Con->Siblings : nullptr;
    bool Covered =
        Type && Tested.size() == (Blocks ? Type->Blocks : Type->Constants);
    const Case *Last = Covered ? Tested.pop_back_val() : &Cases.back();
    auto Unpack = [&](const Case &Arm) {
      jump(labelOf(Arm, Branch),
           Arm.isBlock() ? convert(Subject, Arm.Con) : Words());
    };
    if (Tested.empty())
      return Unpack(*Last);
    SwitchInst *Switch = IR.CreateSwitch(Blocks ? IR.header(Subject) : Subject,
                                         IR.newBlock("last"), Tested.size());
    for (const Case *Arm : Tested) {
      IR.SetInsertPoint(IR.newBlock("case"));
      Switch->addCase(Blocks ? IR.headerOf(Arm->Con) : IR.integer(Arm->Int),
                      IR.GetInsertBlock());
      Unpack(*Arm);
    }
    IR.SetInsertPoint(Switch->getDefaultDest());
    Unpack(*Last);
  }

  void dispatch(Word Subject, Destination &Branch) {
    const Constructor *Con = Branch.Match->Cases[0].Con;
    if (!Con || !Con->Siblings->Blocks || !Con->Siblings->Constants)
      return dispatchWithin(Subject, Con && Con->Arity, Branch);
    BasicBlock *Blocks = IR.newBlock("block"),
               *Constants = IR.newBlock("constant");
    IR.CreateCondBr(IR.CreateIsNotNull(Con->Siblings->Constants == 1
                                           ? Subject
                                           : IR.CreateAnd(Subject, 1)),
                    Blocks, Constants);
    for (BasicBlock *Side : {Blocks, Constants}) {
      IR.SetInsertPoint(Side);
      dispatchWithin(Subject, Side == Blocks, Branch);
    }
  }

  void emitMatch(const Expr &Match, Destination &To,
                 function_ref<void(Destination &)> EmitSubject) {
    Destination Branch{Destination::Branch, nullptr, newLabel("test", 1),
                       &Match};
    for (const Case &Arm : Match.Cases)
      Branch.Cases.push_back(newLabel("arm", Arm.Fields.size()));
    EmitSubject(Branch);
    if (resumeAt(Branch.Next))
      dispatch(Branch.Next.Params[0], Branch);
    for (auto [Arm, Start] : zip(Match.Cases, Branch.Cases)) {
      if (!resumeAt(Start))
        continue;
      for (auto [Field, Content] : zip(Arm.Fields, Start.Params))
        bind(Field, Content);
      emit(Arm.Body, To);
    }
  }

  Words argumentsFor(const Procedure &Callee, const Expr &Call) {
    Words Arguments;
    for (auto [Param, Argument] : zip(Callee.Lambda->Params, Call.arguments()))
      append_range(Arguments, convert(read(Argument), C.Shapes.of(Param)));
    return Arguments;
  }

  void emitCall(const Expr &E, Destination &To) {
    const Procedure *Callee = C.Layout.directCallee(E);
    bool IsTail = To.Kind == Destination::Return;
    CallInst *Call;
    if (!Callee) {
      Words All = words(E.Operands);
      Call = IR.apply(All[0], ArrayRef(All).drop_front());
    } else {
      Words Arguments = argumentsFor(*Callee, E);
      if (Callee->Kind == Procedure::Join || (Callee == &Own && IsTail))
        return enter(*Callee, Arguments, To);
      if (Callee->Kind == Procedure::Closure)
        append_range(Arguments, read(E.Operands[0]).Parts);
      else
        for (const Variable *Var : Callee->Captures)
          append_range(Arguments, read(Var).Parts);
      Call = IR.call(C.Code[Callee->Index], Arguments);
    }
    if (IsTail && Own.Lambda && !Root)
      return IR.tailCall(Call);
    Operand Result(Callee ? C.Shapes.ofResult(*Callee) : nullptr, Call);
    if (widthOf(Result.Shape) > 1) {
      Result.Parts.clear();
      for (unsigned I = 0; I < Result.Shape->Arity; ++I)
        Result.Parts.push_back(IR.CreateExtractValue(Call, I));
    }
    deliver(Result, To);
  }

  Word allocateClosure(const Procedure &Made) {
    Function *Code = C.Code[Made.Index];
    return Made.isStatic() ? IR.staticClosure(Code)
                           : IR.closure(Code, Made.Captures.size());
  }

  Word fillClosure(const Procedure &Made, Word Closure) {
    for (auto [I, Var] : enumerate(Made.Captures)) {
      Word Content = read(Var).Parts[0];
      IR.CreateStore(Content, IR.captureAddress(Closure, Made.isThunk(), I));
    }
    return Closure;
  }

  /// All are allocated before any is filled: they may capture each other.
  void makeClosures(ArrayRef<Binding> Group) {
    auto Closures = make_filter_range(Group, [&](const Binding &Bound) {
      return C.Layout.of(Bound.Value).Kind == Procedure::Closure;
    });
    for (auto [Var, Value] : Closures)
      bind(Var, allocateClosure(C.Layout.of(Value)));
    for (auto [Var, Value] : Closures)
      fillClosure(C.Layout.of(Value), read(Var).Parts[0]);
  }

  static bool isStraight(const Expr &E) {
    return E.Kind <= Expr::Construct && !E.is(Op::Raise);
  }

  Operand compute(const Expr &E) {
    if (E.Kind == Expr::Value)
      return read(E.Operands[0]);
    if (E.Kind == Expr::Construct)
      return {E.Con, words(E.Operands)};
    if (E.Kind == Expr::Lambda)
      return fillClosure(C.Layout.of(&E), allocateClosure(C.Layout.of(&E)));
    return IR.primitive(E.Operator, words(E.Operands));
  }

  void emitConstructorLoop(const Expr &Let) {
    auto [Result, Call] = Let.Bindings[0];
    const Expr *E = Let.Body;
    for (; E->isLet(); E = E->Body)
      bind(E->Bindings[0].Var, compute(*E->Bindings[0].Value));
    Words Fields;
    for (Atom Field : E->Operands)
      Fields.push_back(Field.Var == Result ? nullptr : words(Field)[0]);
    Word Data = IR.construct(E->Con, Fields);
    IR.CreateStore(Data, IR.CreateIntToPtr(Hole, IR.getPtrTy()));

    Words Arguments = argumentsFor(Own, *Call);
    unsigned Index = find(Fields, nullptr) - Fields.begin();
    Arguments.push_back(
        IR.CreatePtrToInt(IR.fieldAddress(Data, E->Con, Index), IR.WordType));
    Arguments.push_back(Filled);
    // The loops of the prelude end with their input.
    if (!Own.Name->FromPrelude) {
      IR.raiseIf(IR.CreateICmpEQ(Filled, IR.getInt64(MLMaxHoles)),
                 "Stack_overflow");
      Arguments.back() = IR.CreateAdd(Filled, IR.getInt64(1));
    }
    jump(Labels[&Own], Arguments);
  }

  /// Says whether the code after it can be reached.
  bool emitBinding(const Binding &Bound) {
    if (isStraight(*Bound.Value)) {
      bind(Bound.Var, compute(*Bound.Value));
      return true;
    }
    const Constructor *Shape = C.Shapes.of(Bound.Var);
    Destination Into{Destination::Bind, Shape,
                     newLabel("after", widthOf(Shape))};
    emit(Bound.Value, Into);
    if (!resumeAt(Into.Next))
      return false;
    bind(Bound.Var, {Shape, Into.Next.Params});
    return true;
  }

  /// Leaves the current block ended.
  void emit(const Expr *E, Destination &To) {
    for (; E->isLet(); E = E->Body) {
      const Binding &First = E->Bindings[0];
      if (C.Loops.isSite(*E))
        return emitConstructorLoop(*E);
      if (First.Value->Kind == Expr::Lambda)
        makeClosures(E->Bindings);
      else if (E->Body->Kind == Expr::Match &&
               E->Body->Operands[0].Var == First.Var &&
               C.Usages[First.Var].Count == 1)
        return emitMatch(*E->Body, To, [&](Destination &Branch) {
          emit(First.Value, Branch);
        });
      else if (!emitBinding(First))
        return;
    }
    if (E->Kind == Expr::Match)
      return emitMatch(*E, To, [&](Destination &Branch) {
        deliver(read(E->Operands[0]), Branch);
      });
    if (E->Kind == Expr::Apply)
      return emitCall(*E, To);
    if (E->Kind == Expr::Primitive && isRelation(E->Operator) &&
        To.Kind == Destination::Branch &&
        none_of(To.Match->Cases, std::mem_fn(&Case::isBlock))) {
      Words Sides = words(E->Operands);
      IR.CreateCondBr(IR.relation(E->Operator, Sides[0], Sides[1]),
                      labelOf(To.Match->caseFor(int64_t(1)), To).Start,
                      labelOf(To.Match->caseFor(int64_t(0)), To).Start);
      return;
    }
    Operand Value = compute(*E);
    if (E->is(Op::Raise))
      IR.CreateUnreachable();
    else
      deliver(Value, To);
  }

  ModuleContext &C;
  Machine &IR;
  const Procedure &Own;
  DenseMap<const Variable *, Operand> Values;
  DenseMap<const Procedure *, Label> Labels;
  /// In a constructor loop: the slot of the result, the address that the next
  /// value goes to, and the number of turns so far.
  Word Root = nullptr, Hole = nullptr, Filled = nullptr;
};

} // namespace

void emitProcedure(ModuleContext &C, const Procedure &Own) {
  ProcedureEmitter(C, Own).run();
}

} // namespace fixopt::ml
