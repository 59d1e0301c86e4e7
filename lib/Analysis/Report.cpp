#include "fixopt/Analysis/Report.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace fixopt {
namespace {
enum class Format { Text, Json, Dot };
} // namespace

static cl::opt<Format> ChosenFormat(
    "fixopt-format", cl::desc("The form of the printers' output"),
    cl::values(clEnumValN(Format::Text, "text", "indented text"),
               clEnumValN(Format::Json, "json", "one JSON object a line"),
               clEnumValN(Format::Dot, "dot", "a Graphviz graph")));
static cl::opt<bool>
    WithStats("fixopt-stats",
              cl::desc("Printers add the solver's evaluation count"));

void Report::addBlocks(const ControlFlow &Flow, const SourceNames &Names) {
  for (unsigned Block = 0; Block < Flow.size(); ++Block)
    Sections.push_back(
        {Names.of(Flow.block(Block)), {}, Flow.successors(Block)});
}

void addBlockRows(
    Report::Section &Section, const BasicBlock &Block,
    function_ref<std::vector<std::string>(const Instruction *)> FactsBefore) {
  Section.Rows.push_back({"in", FactsBefore(&*Block.getFirstNonPHIIt())});
  unsigned Last = 0;
  for (const Instruction &I : Block) {
    // A jump or a marker carries the line of the statement around it.
    const auto *Jump = dyn_cast<BranchInst>(&I);
    if (isa<PHINode, LifetimeIntrinsic>(I) || (Jump && Jump->isUnconditional()))
      continue;
    if (unsigned Line = lineOf(I); Line && Line != std::exchange(Last, Line))
      Section.Rows.push_back(
          {"line " + std::to_string(Line), FactsBefore(&I), Line});
  }
  Section.Rows.push_back({"out", FactsBefore(nullptr)});
}

static std::string asText(const Report::Row &Row) {
  return Row.Label + ": {" + join(Row.Facts, ", ") + "}";
}

static void printText(const Report &R, raw_ostream &OS) {
  OS << R.Analysis << " of '" << R.Subject << "':\n";
  if (!R.Refusal.empty())
    OS << "  no result: " << R.Refusal << '\n';
  for (const Report::Section &Section : R.Sections) {
    OS << "  " << Section.Name << ":\n";
    for (const Report::Row &Row : Section.Rows)
      OS << "    " << asText(Row) << '\n';
  }
  if (WithStats && R.Stats)
    OS << "  evaluations: " << R.Stats->Evaluations << '\n';
}

static std::string validUtf8(const std::string &Text) {
  return json::isUTF8(Text) ? Text : json::fixUTF8(Text);
}

static void printJson(const Report::Section &Section, json::OStream &Json) {
  Json.attribute("name", validUtf8(Section.Name));
  Json.attribute("edges", json::Array(Section.Edges));
  Json.attributeArray("rows", [&] {
    for (const Report::Row &Row : Section.Rows)
      Json.object([&] {
        Json.attribute("label", validUtf8(Row.Label));
        if (Row.Line)
          Json.attribute("line", Row.Line);
        Json.attribute("facts", json::Array(map_range(Row.Facts, validUtf8)));
      });
  });
}

static void printJson(const Report &R, raw_ostream &OS) {
  json::OStream Json(OS);
  Json.object([&] {
    Json.attribute("analysis", R.Analysis);
    Json.attribute("subject", validUtf8(R.Subject));
    if (!R.Refusal.empty())
      Json.attribute("refusal", R.Refusal);
    if (R.Stats)
      Json.attribute("evaluations", R.Stats->Evaluations);
    Json.attributeArray("sections", [&] {
      for (const Report::Section &Section : R.Sections)
        Json.object([&] { printJson(Section, Json); });
    });
  });
  OS << '\n';
}

/// One left-aligned line of a label.
static std::string dotLine(const std::string &Text) {
  std::string Escaped;
  for (char C : validUtf8(Text)) {
    if (C == '"' || C == '\\')
      Escaped += '\\';
    Escaped += static_cast<unsigned char>(C) < ' ' ? ' ' : C;
    if (C == '&')
      Escaped += "amp;";
  }
  return Escaped + "\\l";
}

static void printDot(const Report &R, raw_ostream &OS) {
  OS << "digraph {\n  label=\"" << dotLine(R.Analysis + " of " + R.Subject)
     << (R.Refusal.empty() ? "" : dotLine(R.Refusal))
     << "\";\n  node [shape=box, fontname=monospace];\n";
  for (auto [Index, Section] : enumerate(R.Sections)) {
    OS << "  n" << Index << " [label=\"" << dotLine(Section.Name);
    for (const Report::Row &Row : Section.Rows)
      OS << dotLine("  " + asText(Row));
    OS << "\"];\n";
    for (unsigned Target : Section.Edges)
      OS << "  n" << Index << " -> n" << Target << ";\n";
  }
  OS << "}\n";
}

void Report::print(raw_ostream &OS) const {
  buffer_ostream Buffered(OS);
  if (!Verbatim.empty())
    Buffered << Verbatim;
  else if (ChosenFormat == Format::Json)
    printJson(*this, Buffered);
  else if (ChosenFormat == Format::Dot)
    printDot(*this, Buffered);
  else
    printText(*this, Buffered);
}

} // namespace fixopt
