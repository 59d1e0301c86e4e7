// Writes a module's control flow and pointer constraints as Prolog facts.
// docs/fixopt-horn.md says what each relation means.
#include "fixopt/Analysis/Printers.h"

#include "fixopt/Analysis/DataFlow/Variables.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace fixopt {

static cl::opt<bool> WithNative(
    "fixopt-facts-native",
    cl::desc("print<fixopt-facts> adds the result of Andersen's analysis "
             "without fields"));

namespace {

/// Gathers facts by relation. Each is declared, so it exists even if empty.
class FactWriter {
public:
  void declare(StringRef Indicators) {
    for (StringRef Indicator : split(Indicators, ' '))
      Relations[Indicator.split('/').first] =
          (":- discontiguous " + Indicator + ".\n").str();
  }

  template <class... Terms> void add(StringRef Relation, const Terms &...Row) {
    raw_string_ostream OS(Relations.find(Relation)->second);
    ListSeparator Comma;
    OS << Relation << '(';
    ((OS << Comma << Row), ...);
    OS << ").\n";
  }

  void print(raw_ostream &OS) const {
    OS << ":- encoding(utf8).\n";
    for (const std::string &Text : make_second_range(Relations))
      OS << Text;
  }

private:
  MapVector<StringRef, std::string> Relations;
};

/// A different atom for each global, block, value, object and call site.
class AtomNames {
public:
  explicit AtomNames(Module &M) {
    for (GlobalValue &G : M.global_values())
      Names[&G] = unique("@" + G.getName());
    for (Function &F : M) {
      if (F.isDeclaration())
        continue;
      SourceNames Locals(F);
      auto Name = [&](const Value &V, const char *Separator) {
        Names[&V] = unique(F.getName() + Separator + Locals.of(&V));
      };
      // A source variable gets its plain name before any other value can.
      for (Instruction &I : instructions(F))
        if (isa<AllocaInst>(I))
          Name(I, ".");
      for (Argument &Parameter : F.args())
        Name(Parameter, ".");
      for (BasicBlock &Block : F) {
        Name(Block, ":");
        for (Instruction &I : Block)
          if (!I.getType()->isVoidTy() && !isa<AllocaInst>(I))
            Name(I, ".");
      }
    }
  }

  std::string of(const Value *V) const { return quote(Names.at(V)); }
  std::string addressOf(const Value *V) {
    return quote(unique("&" + Names.at(V)));
  }
  /// A new atom, such as 'main.malloc@12'.
  std::string forCall(const CallBase &Call) {
    const Function *Callee = Call.getCalledFunction();
    return quote(unique(Call.getFunction()->getName() + "." +
                        (Callee ? Callee->getName() : "call") + "@" +
                        Twine(lineOf(Call))));
  }

private:
  std::string unique(const Twine &Wanted) {
    std::string Base = Wanted.str(), Text = Base;
    while (!Uses.try_emplace(Text, 1).second)
      Text = Base + "#" + utostr(++Uses[Base]);
    return Text;
  }

  static std::string quote(StringRef Text) {
    bool IsUnicode = json::isUTF8(Text);
    std::string Quoted = "'";
    for (unsigned char C : Text)
      if (C == '\'' || C == '\\')
        Quoted += {'\\', char(C)};
      else if (isPrint(C) || (IsUnicode && !isASCII(C)))
        Quoted += C;
      else
        Quoted += "\\x" + utohexstr(C) + "\\";
    return Quoted + "'";
  }

  DenseMap<const Value *, std::string> Names;
  StringMap<unsigned> Uses;
};

class ControlFacts {
public:
  ControlFacts(Function &F, const AtomNames &Names, FactWriter &Out)
      : Flow(F), Vars(Flow), Names(Names), Out(Out) {}

  void write() {
    std::string Owner = Names.of(&Flow.function());
    Out.add("entry", Owner, Names.of(Flow.block(0)));
    for (unsigned Variable = 0; Variable != Vars.size(); ++Variable)
      Out.add("variable", Owner, nameOf(Variable));
    for (auto [Index, Block] : enumerate(Flow.blocks())) {
      std::string Here = Names.of(Block);
      Out.add("block", Owner, Here);
      for (unsigned Next : Flow.successors(Index))
        Out.add("edge", Here, Names.of(Flow.block(Next)));
      for (const PHINode &Phi : Block->phis())
        writePhi(Phi, Here);
      writeBody(*Block, Here);
    }
  }

private:
  std::string nameOf(unsigned Variable) const {
    return Names.of(Vars[Variable]);
  }

  void writePhi(const PHINode &Phi, StringRef Here) {
    Out.add("phi", Here, Names.of(&Phi));
    SmallPtrSet<const BasicBlock *, 4> Seen;
    for (auto [From, Given] : zip(Phi.blocks(), Phi.incoming_values()))
      if (unsigned Input = Vars.ofValue(Given);
          Input != NoNode && Flow.reaches(From) && Seen.insert(From).second)
        Out.add("phi_input", Names.of(From), Names.of(&Phi), nameOf(Input));
  }

  void writeBody(const BasicBlock &Block, StringRef Here) {
    SmallSetVector<unsigned, 8> Used, Defined, Lines;
    SmallSetVector<const Function *, 4> Callees;
    auto Use = [&](unsigned Variable) {
      if (Variable != NoNode && !Defined.contains(Variable))
        Used.insert(Variable);
    };
    for (const Instruction &I :
         make_range(Block.getFirstNonPHIIt(), Block.end())) {
      Use(Vars.loadedBy(I));
      for (const Value *Operand : I.operands())
        Use(Vars.ofValue(Operand));
      if (unsigned Variable = Vars.definedBy(I); Variable != NoNode)
        Defined.insert(Variable);
      if (lineOf(I))
        Lines.insert(lineOf(I));
      if (const auto *Call = dyn_cast<CallBase>(&I);
          Call && Call->getCalledFunction())
        Callees.insert(Call->getCalledFunction());
    }
    for (unsigned Variable : Used)
      Out.add("use", Here, nameOf(Variable));
    for (unsigned Variable : Defined)
      Out.add("def", Here, nameOf(Variable));
    for (unsigned Line : Lines)
      Out.add("line", Here, Line);
    for (const Function *Callee : Callees)
      Out.add("direct_call", Here, Names.of(Callee));
  }

  const ControlFlow Flow;
  const Variables Vars;
  const AtomNames &Names;
  FactWriter &Out;
};

class PointerFactWriter {
public:
  PointerFactWriter(Module &M, AtomNames &Names, FactWriter &Out)
      : Context(M.getContext()), System(extractConstraints(M)), Names(Names),
        Out(Out) {}

  void write() {
    nameEverything();
    for (const PointerConstraint &C : System.Constraints)
      writeConstraint(C);
    for (auto [Index, Object] : enumerate(System.Objects))
      writeObject(Index, Object);
    for (const IndirectCall &Site : System.Calls) {
      std::string Name = Names.forCall(*Site.Call);
      Out.add("indirect_call", Name, Nodes[Site.Callee]);
      writeSignature(Name, Site, "sends", "receives");
    }
    if (WithNative)
      writeNativeResult();
  }

private:
  void nameEverything() {
    DenseSet<const Value *> Addresses;
    for (const MemoryObject &Object : System.Objects) {
      const auto *Call = dyn_cast_or_null<CallBase>(Object.Site);
      Objects.push_back(Call          ? Names.forCall(*Call)
                        : Object.Site ? Names.of(Object.Site)
                                      : "unknown");
      if (Object.Site && !Call)
        Addresses.insert(Object.Site);
    }
    Nodes = {"unknown", "escape", "null"};
    Nodes.resize(System.NodeCount);
    for (auto [Pointer, Node] : System.Values) {
      const std::string &Name = Pointers.emplace_back(
          Addresses.contains(Pointer) ? Names.addressOf(Pointer)
                                      : Names.of(Pointer));
      Out.add("pointer", Name);
      if (Nodes[Node].empty())
        Nodes[Node] = Name;
      else
        Out.add("copy", Name, Nodes[Node]);
    }
    for (auto [Node, Name] : enumerate(Nodes))
      if (Name.empty())
        Name = utostr(Node);
  }

  void writeConstraint(const PointerConstraint &C) {
    const std::string &To = Nodes[C.To];
    switch (C.What) {
    case PointerConstraint::AddressOf:
      return Out.add("address_of", To, Objects[C.From]);
    case PointerConstraint::Copy:
      return Out.add("copy", To, Nodes[C.From]);
    case PointerConstraint::Shift:
      return Out.add("shift", To, Nodes[C.From], C.Offset, C.Size, C.Stride);
    case PointerConstraint::Load:
      return Out.add("load", To, Nodes[C.From], C.Offset, C.Size);
    case PointerConstraint::Store:
      return Out.add("store", To, Nodes[C.From], C.Offset, C.Size);
    }
  }

  void writeObject(unsigned Index, const MemoryObject &Object) {
    static constexpr const char *Kinds[] = {"unknown", "global", "code",
                                            "stack", "heap"};
    Out.add("object", Objects[Index], Kinds[Object.What]);
    if (Object.IsReadOnly)
      Out.add("read_only", Objects[Index]);
    // The native rule decides: a call has an effect if it passes on an
    // argument.
    bool IsCallable = false;
    System.linkCall({{NoNode, {PointerConstraints::UnknownNode}}}, Index,
                    [&](unsigned, unsigned) { IsCallable = true; });
    if (IsCallable)
      Out.add("may_be_called", Objects[Index]);
    if (Object.Signature != NoNode)
      writeSignature(Objects[Index], System.Signatures[Object.Signature],
                     "receives", "sends");
  }

  void writeSignature(StringRef Owner, const PointerSignature &Signature,
                      StringRef OfParameters, StringRef OfResult) {
    for (auto [Position, Node] : enumerate(Signature.Parameters))
      if (Node != NoNode)
        Out.add(OfParameters, Owner, Position + 1, Nodes[Node]);
    if (Signature.Result != NoNode)
      Out.add(OfResult, Owner, "result", Nodes[Signature.Result]);
  }

  /// With every offset zero, the native solver keeps one cell for each object.
  /// The facts do not show types of calls, nor that code can be read.
  void writeNativeResult() {
    for (IndirectCall &Site : System.Calls)
      Site.Call = nullptr;
    for (MemoryObject &Object : System.Objects)
      if (Object.What == MemoryObject::Code)
        Object.What = MemoryObject::Global;
    for (PointerConstraint &C : System.Constraints)
      C = {C.What == PointerConstraint::Shift ? PointerConstraint::Copy
                                              : C.What,
           C.To, C.From, 0, System.PointerBytes};
    std::unique_ptr<PointsTo> Result = solveAndersen(System);
    if (!Result)
      return Context.emitError(
          "no native result; raise -fixopt-points-to-budget");
    Out.declare("native_points_to/2 native_escaped/1");
    for (auto [Entry, Name] : zip(System.Values, Pointers))
      for (Location Where : Result->locations(Result->targetsOf(Entry.first)))
        Out.add("native_points_to", Name, Objects[Where.Object]);
    for (auto [Index, Name] : enumerate(Objects))
      if (Result->hasEscaped(Index))
        Out.add("native_escaped", Name);
  }

  LLVMContext &Context;
  PointerConstraints System;
  AtomNames &Names;
  FactWriter &Out;
  /// The atoms of System's objects, nodes and values.
  std::vector<std::string> Objects, Nodes, Pointers;
};

} // namespace

void reportFacts(Module &M, ModuleAnalysisManager &, Report &Result) {
  FactWriter Out;
  Out.declare("entry/2 block/2 edge/2 line/2 direct_call/2 variable/2 use/2 "
              "def/2 phi/2 phi_input/3 pointer/1 object/2 read_only/1 "
              "may_be_called/1 address_of/2 copy/2 shift/5 load/4 store/4 "
              "indirect_call/2 sends/3 receives/3");
  AtomNames Names(M);
  for (Function &F : M)
    if (!F.isDeclaration())
      ControlFacts(F, Names, Out).write();
  PointerFactWriter(M, Names, Out).write();
  raw_string_ostream Text(Result.Verbatim);
  Out.print(Text);
}

} // namespace fixopt
