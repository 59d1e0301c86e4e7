#include "CFile.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Demangle/Demangle.h"

using namespace llvm;

namespace fixopt {

static constexpr StringRef Preamble =
    "// Each function returns 0 if a test fails and the original nest must run."
    "\n#pragma STDC FP_CONTRACT OFF\n"
    "// The source may compare what cannot differ, and so may the tests.\n"
    "#pragma clang diagnostic ignored \"-Wtautological-compare\"\n";

static Report::Row codeRow(StringRef Text) {
  Report::Row Row{"code"};
  for (StringRef Line : split(Text.rtrim('\n'), '\n'))
    Row.Facts.push_back(Line.str());
  return Row;
}

Report::Section sectionFor(const Function &Owner, const FoundNest &Found,
                           const SourceNames &Source) {
  unsigned Line = lineOf(Found.Header->back());
  Report::Section Section = Report::Section::about(
      Owner, "nest " +
                 (Line ? "at line " + utostr(Line) : Source.of(Found.Header)) +
                 " of " + demangle(Owner.getName()));
  Section.Line = Line;
  if (const auto *Left = std::get_if<Refusal>(&Found.Outcome))
    Section.Rows.push_back({"left as it is", {Left->Why}, lineOf(*Left->At)});
  return Section;
}

std::string CFile::addName(StringRef Stem) {
  while (true)
    if (std::string Name = Stem.str() + utostr(++Numbers[Stem]);
        !M.getNamedValue(Name))
      return Name;
}

std::optional<PrintedNest> CFile::add(const Function &Owner,
                                      const FoundNest &Found,
                                      const SourceNames &Source) {
  std::vector<Report::Row> &Rows =
      Nests.emplace_back(sectionFor(Owner, Found, Source)).Rows;
  if (std::holds_alternative<Refusal>(Found.Outcome))
    return std::nullopt;
  const NestPlan &Plan = std::get<NestPlan>(Found.Outcome);
  Rows.push_back({"steps", Plan.Steps});
  PrintedNest Printed =
      printAsC(Plan, Source, addName(identifierOf(Owner) + "_nest"));
  if (!Printed.Failure.empty()) {
    Rows.push_back({"no C spelling", {Printed.Failure}});
    return std::nullopt;
  }
  Rows.push_back(codeRow(Printed.Text));
  Helpers.insert(Printed.Helpers.begin(), Printed.Helpers.end());
  return Printed;
}

void CFile::addSkipped(const Function &Owner, StringRef Why) {
  Nests
      .emplace_back(Report::Section::about(
          Owner, "nests of " + demangle(Owner.getName())))
      .Rows.push_back({"left as it is", {Why.str()}});
}

std::vector<Report::Section> CFile::sections() const {
  std::string Text = Preamble.str();
  if (!Helpers.empty())
    Text += "\n" + join(make_second_range(Helpers), "\n");
  std::vector<Report::Section> All{
      {"loop nests of " + M.getSourceFileName(), {codeRow(Text)}}};
  append_range(All, Nests);
  return All;
}

std::string CFile::text() const {
  std::string Text;
  for (const Report::Section &Section : sections()) {
    Text += (Text.empty() ? "" : "\n") + asComment(Section.Name + ":") + '\n';
    for (const Report::Row &Row : Section.Rows)
      for (const std::string &Fact : Row.Facts)
        Text += (Row.Label == "code" ? Fact
                 : Row.Label == "steps"
                     ? asComment("  " + Fact)
                     : asComment("  " + Row.Label + ": " + Fact)) +
                '\n';
  }
  return Text;
}

} // namespace fixopt
