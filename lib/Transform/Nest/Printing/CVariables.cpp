#include "CVariables.h"

#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"

using namespace llvm;

namespace fixopt {

using Expression = Nest::Expression;

bool callsByName(const Instruction &I) {
  return isa<CallBase>(I) &&
         isa<Function>(cast<CallBase>(I).getCalledOperand());
}

/// Such an invariant reads better where it is used than in a variable.
static bool isSpelledInPlace(const Instruction &I) {
  return isa<GetElementPtrInst, CastInst, WithOverflowInst>(I) ||
         isThreadLocalAddress(&I);
}

CVariables::CVariables(const Nest &N,
                       ArrayRef<const Nest::Statement *> Statements,
                       const SourceNames &Source, CSyntax &C,
                       COperations &Operations, CWriter &Out)
    : N(N), Statements(Statements), Source(Source), C(C),
      Operations(Operations), Out(Out) {
  BitVector IsSeen(N.Expressions.size());
  for (const Nest::Statement *S : Statements) {
    append_range(Accesses, N.accessesOf(*S));
    for (unsigned Index : N.expressionsOf(*S))
      IsSeen.set(Index);
  }
  for (unsigned Index : IsSeen.set_bits())
    Expressions.push_back(&N.Expressions[Index]);
  for (const Nest::Invariant &Fixed : N.Invariants)
    Invariants[Fixed.I] = &Fixed;
  chooseSigns();
  chooseElements();
  addNames();
}

/// The variable that the printed address starts from.
const Value *CVariables::rootOf(const Value *Address) const {
  while (true) {
    const auto *I = dyn_cast<Instruction>(Address);
    if (const Nest::Invariant *Fixed = Invariants.lookup(Address);
        Fixed && Fixed->SameAs)
      Address = Fixed->SameAs;
    else if ((isa<GEPOperator>(Address) || isThreadLocalAddress(Address)) &&
             (!I || is_contained(N.Blocks, I->getParent())))
      Address = cast<User>(Address)->getOperand(0);
    else
      return Address;
  }
}

const void *CVariables::homeOf(const Nest::Access &Cell) const {
  const Nest::Array &Array = N.Arrays[Cell.Array];
  return Array.Base ? static_cast<const void *>(rootOf(Array.Base)) : &Array;
}

bool CVariables::loadsSigned(const Instruction &Load) const {
  return !isa<LoadInst>(Load) || isSigned(rootOf(Load.getOperand(0)));
}

/// Any choice is right. The one that most uses agree with needs fewest casts.
void CVariables::chooseSigns() {
  auto Vote = [&](const void *Home, std::optional<bool> IsSigned) {
    if (IsSigned)
      Votes[Home] += *IsSigned ? 1 : -1;
  };
  for (const Expression *User : Expressions)
    for (unsigned Operand : User->Operands) {
      const Expression &E = N.Expressions[Operand];
      std::optional<bool> Sign = signOfOperands(*cast<Instruction>(User->V));
      if (E.What == Expression::Read)
        Vote(homeOf(E.Cell), Sign);
      else if (E.What == Expression::Outside)
        Vote(E.V, Sign);
      else if (E.What == Expression::Operation && isa<LoadInst>(E.V))
        Vote(rootOf(cast<LoadInst>(E.V)->getPointerOperand()), Sign);
    }
  for (const Nest::Statement *S : Statements)
    if (const Expression &E = N.Expressions[S->Value];
        E.What == Expression::Operation)
      Vote(homeOf(S->Target), signOfResult(*cast<Instruction>(E.V)));
  for (const Nest::Symbol &S : N.Symbols)
    if (!S.IsCounter)
      Votes.erase(S.V);
}

/// The tests keep apart the arrays of different bases. Within one, C would take
/// accesses of different types never to meet.
bool CVariables::isLoose(const Nest::Access &Cell) const {
  return Mixed.contains(N.Arrays[Cell.Array].Base) ||
         (Cell.Origin && Operations.isMisaligned(*Cell.Origin));
}

void CVariables::chooseElements() {
  for (const Nest::Access *Cell : Accesses)
    if (const Nest::Array &Array = N.Arrays[Cell->Array];
        Array.Base &&
        Types.try_emplace(Array.Base, Cell->Type).first->second != Cell->Type &&
        Array.IsWritten)
      Mixed.insert(Array.Base);
  auto Suggest = [&](const Value *Address, Type *Element, bool IsLoose) {
    const Value *Root = rootOf(Address);
    Pointees.try_emplace(
        Root, Operations.elementName(Element, isSigned(Root), IsLoose));
  };
  auto SuggestForLoad = [&](const Value *V) {
    if (const auto *Load = dyn_cast<LoadInst>(V))
      Suggest(Load->getPointerOperand(), Load->getType(),
              Operations.isMisaligned(*Load));
  };
  for (const Nest::Access *Cell : Accesses)
    if (const Value *Base = N.Arrays[Cell->Array].Base)
      Suggest(Base, Cell->Type, isLoose(*Cell));
  for (const Expression *E : Expressions)
    if (E->What == Expression::Operation)
      SuggestForLoad(E->V);
  for (const Nest::Invariant &Fixed : N.Invariants)
    SuggestForLoad(Fixed.I);
}

CTerm CVariables::addVariable(const Value *V, StringRef Wanted) {
  CType Type = C.typeOf(V->getType(), isSigned(V));
  if (auto It = Pointees.find(V); It != Pointees.end())
    Type = CType::pointerTo(It->second);
  if (Wanted.empty())
    Wanted = Type.What == CType::Pointer ? "p" : "v";
  return {Out.addName(Wanted), Type};
}

void CVariables::addInput(Value *V) {
  if (Values.count(V) || Invariants.count(V))
    return;
  if (isa<Constant>(V) && V->getType()->isPointerTy()) {
    APInt Offset(
        C.module().getDataLayout().getIndexTypeSizeInBits(V->getType()), 0);
    if (Value *Start = V->stripAndAccumulateConstantOffsets(
            C.module().getDataLayout(), Offset, /*AllowNonInbounds=*/false);
        Start != V && isa<GlobalValue>(Start) &&
        Start->getType() == V->getType()) {
      addInput(Start);
      CAddress At{Values.at(Start), Offset.getSExtValue()};
      Values[V] = Operations.pointer(At, /*MayLeaveObject=*/false);
      return;
    }
  }
  // The name is taken by what the nest loads from there, or starts with it.
  std::string Wanted = nameOf(V);
  if (Out.isVisible(Wanted))
    Wanted += isa<GlobalValue>(V) ? "_address" : "_in";
  CTerm Name = addVariable(V, Wanted);
  Inputs.push_back({V, Name, C.declare(Name.Type, Name.Text)});
  Values[V] = Name;
}

CTerm CVariables::callee(const CallBase &Call) {
  if (isa<IntrinsicInst>(Call))
    return {};
  CType Type = CType::pointerTo(Operations.declareCallee(Call, ""));
  for (const CInput &Known : Inputs)
    if (Known.V == Call.getCalledOperand() && Known.Name.Type == Type)
      return Known.Name;
  CTerm Name{Out.addName(nameOf(Call.getCalledOperand())), Type};
  Inputs.push_back({Call.getCalledOperand(), Name,
                    Operations.declareCallee(Call, Name.Text)});
  return Name;
}

/// The names that matter most go first, and so stay as they are.
void CVariables::addNames() {
  auto AddUnlessNumber = [&](Value *V) {
    if (!isa<ConstantData, ConstantAggregate>(V))
      addInput(V);
  };
  for (const Nest::Symbol &S : N.Symbols)
    if (const auto *I = dyn_cast_or_null<Instruction>(S.V);
        !S.IsCounter && (!I || !is_contained(N.Blocks, I->getParent())))
      AddUnlessNumber(S.V);
  for (const Nest::Access *Cell : Accesses)
    if (Value *Base = N.Arrays[Cell->Array].Base)
      addInput(Base);
  for (const Nest::Invariant &Fixed : N.Invariants)
    if (!Fixed.SameAs && !isSpelledInPlace(*Fixed.I)) {
      std::string Wanted = nameOf(Fixed.I);
      // What is loaded from a parameter leaves that its name.
      if (auto *Load = dyn_cast<LoadInst>(Fixed.I);
          Load && isa<Argument>(Load->getPointerOperand()) &&
          Wanted == nameOf(Load->getPointerOperand()))
        Wanted.clear();
      Values[Fixed.I] = addVariable(Fixed.I, Wanted);
    }

  auto AddScalar = [&](unsigned Index) {
    const Nest::Array &Array = N.Arrays[Index];
    if (Array.Base || Scalars.count(Index))
      return;
    std::string Wanted = nameOf(Array.Origin);
    Scalars[Index] = {Out.addName(Wanted.empty() ? "s" : Wanted),
                      C.typeOf(Array.Type, isSigned(&Array))};
  };
  for (const Nest::Access *Cell : Accesses)
    AddScalar(Cell->Array);
  for_each(make_second_range(N.Results), AddScalar);

  for (const Expression *E : Expressions)
    if (E->What == Expression::Operation &&
        callsByName(*cast<Instruction>(E->V)))
      callee(*cast<CallBase>(E->V));
  for (const Nest::Invariant &Fixed : N.Invariants) {
    if (Fixed.SameAs)
      continue;
    if (callsByName(*Fixed.I))
      callee(*cast<CallBase>(Fixed.I));
    for_each(drop_end(Fixed.I->operand_values(), callsByName(*Fixed.I)),
             AddUnlessNumber);
  }
  for (const Expression *E : Expressions)
    if (E->What != Expression::Operation && E->V &&
        !(isa<Function>(E->V) && cast<Function>(E->V)->isIntrinsic()))
      AddUnlessNumber(E->V);
}

CValue CVariables::outside(Value *V) {
  if (auto It = Values.find(V); It != Values.end())
    return It->second;
  if (std::optional<CTerm> Number = Operations.constant(*V))
    return *Number;
  // Only the tests have not been looked through, and they precede all blocks.
  addInput(V);
  assert(Values.count(V) && "an invariant is computed before it is used");
  return Values.at(V);
}

CTerm CVariables::cell(const Nest::Access &Cell, CPolynomials &Numbers) {
  const Nest::Array &Array = N.Arrays[Cell.Array];
  if (Array.Base) {
    CAddress At = outside(Array.Base).address();
    At.Offset = At.Offset + Cell.Offset;
    return Operations.element(At, Cell.Type, isSigned(homeOf(Cell)),
                              isLoose(Cell));
  }
  CTerm Name = Scalars.at(Cell.Array);
  if (Array.Length) {
    Polynomial Index;
    for (const Polynomial::Term &T : Cell.Offset.terms())
      Index = Index + Polynomial::of({T.first, T.second / Cell.Size});
    assert(Index * Cell.Size == Cell.Offset && "it is a whole element");
    Name.Text += "[" + Numbers.subscript(Index).Text + "]";
  }
  return Name;
}

void CVariables::compute(const Nest::Invariant &Fixed) {
  const Instruction &I = *Fixed.I;
  if (Fixed.SameAs) {
    CValue Same = outside(Fixed.SameAs);
    Values[&I] = Same;
    return;
  }
  SmallVector<CValue, 2> Operands;
  for (Value *Operand : drop_end(Fixed.I->operand_values(), callsByName(I)))
    Operands.push_back(outside(Operand));
  if (callsByName(I))
    Operands.push_back(callee(cast<CallBase>(I)));
  CValue Result =
      Operations.apply(I, Operands, {/*IsSpeculated=*/true, loadsSigned(I)});
  if (isSpelledInPlace(I)) {
    Values[&I] = Result;
    return;
  }
  const CTerm &Name = Values.at(&I);
  Out.define(Name.Text, C.declare(Name.Type, Name.Text),
             C.passAs(Result, Name.Type).Text);
}

void CVariables::defineScalars() {
  for (const auto &[Index, Name] : Scalars) {
    std::string Declarator = C.declare(Name.Type, Name.Text);
    if (const std::optional<Polynomial> &Length = N.Arrays[Index].Length)
      Out.define(
          Name.Text,
          Declarator + "[" + std::to_string(Length->constantTerm()) + "]", "");
    else
      Out.define(Name.Text, Declarator, "0");
  }
}

std::vector<CInput> CVariables::usedInputs() const {
  std::vector<CInput> Used;
  copy_if(Inputs, std::back_inserter(Used),
          [&](const CInput &Input) { return Out.isRead(Input.Name.Text); });
  auto PlaceOf = [](const CInput &Input) {
    const auto *Own = dyn_cast<Argument>(Input.V);
    return Own ? Own->getArgNo() : UINT_MAX;
  };
  stable_sort(Used, [&](const CInput &A, const CInput &B) {
    return PlaceOf(A) < PlaceOf(B);
  });
  return Used;
}

} // namespace fixopt
