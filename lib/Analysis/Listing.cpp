#include "fixopt/Analysis/Listing.h"

#include "fixopt/Analysis/Printers.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

/// Attachments that say nothing about what a pass has done.
static bool isNoise(StringRef Kind) {
  return Kind.starts_with("tbaa") || Kind == "dbg" || Kind == "DIAssignID" ||
         Kind == "llvm.loop" || Kind == "srcloc";
}

static std::string tidied(StringRef Line) {
  std::string Text;
  while (!Line.empty() && Line.front() != ';') {
    if (Line.front() == '"') {
      StringRef Quoted = Line.take_front(Line.find('"', 1)).drop_front();
      Text += ("\"" + Quoted + "\"").str();
      Line = Line.substr(Quoted.size() + 2);
    } else if (Line.size() > 2 && Line.starts_with(" #") && isDigit(Line[2])) {
      Line = Line.drop_front(2).drop_while(isDigit);
    } else if (Line.starts_with(", !") || Line.starts_with(" !dbg")) {
      auto [Kind, Rest] = Line.split('!').second.split(" !");
      if (!isNoise(Kind))
        Text += (", !" + Kind).str();
      Line = Rest.drop_while(isDigit);
    } else {
      Text += Line.front();
      Line = Line.drop_front();
    }
  }
  return StringRef(Text).rtrim().str();
}

static std::string textOf(const Function &F) {
  std::string Text;
  raw_string_ostream OS(Text);
  F.print(OS);
  return Text;
}

/// Without debug information, which leads to all of the module's variables.
static Function &copyInto(Module &Empty, const Function &F) {
  Function &Copy = *Function::Create(F.getFunctionType(), F.getLinkage(),
                                     F.getAddressSpace(), F.getName(), &Empty);
  Copy.copyAttributesFrom(&F);
  DenseMap<const Value *, Value *> Copies;
  auto Note = [&](const Value &Old, Value *New) {
    (Copies[&Old] = New)->setName(Old.getName());
  };
  for (auto [Old, New] : zip(F.args(), Copy.args()))
    Note(Old, &New);
  for (const BasicBlock &Block : F) {
    Note(Block, BasicBlock::Create(F.getContext(), "", &Copy));
    for (const Instruction &I : Block) {
      Instruction *New = I.clone();
      New->insertInto(&Copy.back(), Copy.back().end());
      New->setDebugLoc({});
      New->setMetadata(LLVMContext::MD_loop, nullptr);
      Note(I, New);
    }
  }
  for (Instruction &I : instructions(Copy)) {
    for (Use &Operand : I.operands())
      if (Value *New = Copies.lookup(Operand))
        Operand = New;
    if (auto *Phi = dyn_cast<PHINode>(&I))
      for (auto [Index, From] : enumerate(Phi->blocks()))
        Phi->setIncomingBlock(Index, cast<BasicBlock>(Copies[From]));
  }
  return Copy;
}

/// Printing anything costs as much as its module has globals.
static std::string textInIsolation(const Function &F) {
  Module Empty("", F.getContext());
  Empty.setDataLayout(F.getDataLayout());
  std::string Text = textOf(copyInto(Empty, F));
  // Unnamed globals and types have their numbers only at home.
  bool LacksNumbers = StringRef(Text).contains("<badref>") ||
                      StringRef(Text).contains("%\"type 0x");
  return LacksNumbers ? textOf(F) : Text;
}

std::vector<ListedLine> listFunction(const Function &F) {
  std::string Whole = textInIsolation(F);
  std::vector<ListedLine> Lines;
  const_inst_iterator Next = inst_begin(F);
  const Instruction *Current = nullptr;
  for (StringRef Line : split(Whole, '\n')) {
    if (Line.starts_with("    #dbg_"))
      continue;
    std::string Text = tidied(Line);
    if (Text.empty())
      continue;
    // What continues an instruction is indented further, or ends its cases.
    if (!Line.starts_with("  "))
      Current = nullptr;
    else if (Line[2] != ' ' && Line[2] != ']' && Next != inst_end(F))
      Current = &*Next++;
    Lines.push_back({std::move(Text), Current});
  }
  return Lines;
}

void reportControlFlow(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  Out.addBlocks(Flow, SourceNames(F));
  for (const auto &[Text, Origin] : listFunction(F)) {
    if (!Origin || !Flow.reaches(Origin->getParent()))
      continue;
    std::vector<Report::Row> &Rows = Out.Sections[Flow.index(*Origin)].Rows;
    unsigned Line = lineOf(*Origin);
    if (Rows.empty() || Rows.back().Line != Line)
      Rows.push_back(
          {Line ? "line " + std::to_string(Line) : "code", {}, Line});
    Rows.back().Facts.push_back(StringRef(Text).ltrim().str());
  }
}

} // namespace fixopt
