#include "fixopt/Analysis/Listing.h"

#include "fixopt/Analysis/Printers.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/InstIterator.h"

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

std::vector<ListedLine> listFunction(const Function &F) {
  // Printing one instruction costs as much as the module has globals.
  std::string Whole;
  raw_string_ostream OS(Whole);
  F.print(OS);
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
