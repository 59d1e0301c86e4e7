// Reports as text, JSON and DOT. docs/json.md has the schema.
#include "fixopt/Analysis/Report.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace fixopt {

static cl::opt<ReportFormat> ChosenFormat(
    "fixopt-format", cl::desc("The form of the printers' output"),
    cl::values(clEnumValN(ReportFormat::Text, "text", "indented text"),
               clEnumValN(ReportFormat::Json, "json", "one JSON object a line"),
               clEnumValN(ReportFormat::Dot, "dot", "a Graphviz graph")));
static cl::opt<bool>
    WithStats("fixopt-stats",
              cl::desc("Printers add the solver's evaluation count"));

ReportFormat chosenFormat() { return ChosenFormat; }

static std::string asText(const Report::Row &Row) {
  return Row.Label + ": {" + join(Row.Facts, ", ") + "}";
}

static void printText(const SolverTrace &Trace, raw_ostream &OS) {
  auto NameOf = [&](Unknown X) -> StringRef { return Trace.Unknowns[X].Name; };
  for (const SolverTrace::Run &Run : Trace.Runs) {
    OS << "  strategy " << Run.Name << ", " << (Run.Complete ? "" : "over ")
       << Run.Stats.Evaluations << " evaluations:\n";
    for (const SolverTrace::Step &Step : Run.Steps)
      OS << "    " << NameOf(Step.Evaluated) << ' ' << Step.Outcome << ": {"
         << join(Trace.Values[Step.Value], ", ") << "}, then ["
         << join(map_range(Step.Next, NameOf), ", ")
         << (Step.Waiting > Step.Next.size() ? ", ...]\n" : "]\n");
  }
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
  if (R.Trace)
    printText(*R.Trace, OS);
}

static std::string validUtf8(const std::string &Text) {
  return json::isUTF8(Text) ? Text : json::fixUTF8(Text);
}

static void printJson(const Report::Section &Section, json::OStream &Json) {
  Json.attribute("name", validUtf8(Section.Name));
  if (Section.Line)
    Json.attribute("line", Section.Line);
  if (!Section.Owner.empty())
    Json.attribute("function", validUtf8(Section.Owner));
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

static void printJson(const SolverTrace::Run &Run, json::OStream &Json) {
  Json.attribute("strategy", Run.Name);
  Json.attribute("evaluations", Run.Stats.Evaluations);
  Json.attribute("updates", Run.Stats.Updates);
  Json.attribute("complete", Run.Complete);
  Json.attributeArray("steps", [&] {
    for (const SolverTrace::Step &Step : Run.Steps)
      Json.array([&] {
        Json.value(Step.Evaluated);
        Json.value(Step.Outcome);
        Json.value(Step.Value);
        Json.value(Step.Waiting);
        for (Unknown Next : Step.Next)
          Json.value(Next);
      });
  });
}

static void printJson(const SolverTrace &Trace, json::OStream &Json) {
  Json.attribute("chosen", Trace.Chosen);
  Json.attributeArray("unknowns", [&] {
    for (const SolverTrace::Subject &X : Trace.Unknowns)
      Json.object([&] {
        Json.attribute("name", validUtf8(X.Name));
        Json.attribute("section", X.Section);
        if (X.Line)
          Json.attribute("line", X.Line);
      });
  });
  Json.attributeArray("values", [&] {
    for (const std::vector<std::string> &Facts : Trace.Values)
      Json.value(json::Array(map_range(Facts, validUtf8)));
  });
  Json.attributeArray("runs", [&] {
    for (const SolverTrace::Run &Run : Trace.Runs)
      Json.object([&] { printJson(Run, Json); });
  });
}

static void printJson(const Report &R, raw_ostream &OS) {
  json::OStream Json(OS);
  Json.object([&] {
    Json.attribute("analysis", R.Analysis);
    Json.attribute("subject", validUtf8(R.Subject));
    if (!R.Refusal.empty())
      Json.attribute("refusal", validUtf8(R.Refusal));
    if (R.Stats)
      Json.attribute("evaluations", R.Stats->Evaluations);
    Json.attributeArray("sections", [&] {
      for (const Report::Section &Section : R.Sections)
        Json.object([&] { printJson(Section, Json); });
    });
    if (R.Trace)
      Json.attributeObject("trace", [&] { printJson(*R.Trace, Json); });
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

void Report::print(raw_ostream &OS, ReportFormat Form) const {
  buffer_ostream Buffered(OS);
  if (!Verbatim.empty())
    Buffered << Verbatim;
  else if (Form == ReportFormat::Json)
    printJson(*this, Buffered);
  else if (Form == ReportFormat::Dot)
    printDot(*this, Buffered);
  else
    printText(*this, Buffered);
}

} // namespace fixopt
