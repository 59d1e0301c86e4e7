// What a printer has to say, and its three forms: text, JSON and DOT.
#ifndef FIXOPT_ANALYSIS_REPORT_H
#define FIXOPT_ANALYSIS_REPORT_H

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/SolverTrace.h"
#include "fixopt/Analysis/SourceNames.h"

namespace fixopt {

enum class ReportFormat { Text, Json, Dot };
/// -fixopt-format.
ReportFormat chosenFormat();
/// -fixopt-trace.
unsigned chosenTraceSteps();
/// -fixopt-dense-budget.
unsigned chosenDenseBudget();

struct Report {
  /// A set of facts about one place or one thing.
  struct Row {
    std::string Label;
    std::vector<std::string> Facts;
    /// Zero if there is none.
    unsigned Line = 0;
  };
  /// A block, a loop or the like: one node in DOT.
  struct Section {
    std::string Name;
    std::vector<Row> Rows;
    /// Indices of the sections that it has an edge to.
    std::vector<unsigned> Edges;
    unsigned Line = 0;
    /// In a report on a module: the function that the lines are in.
    std::string Owner;

    static Section about(const llvm::Function &F, std::string Name);
  };

  /// As in "live".
  std::string Analysis;
  /// The function or module.
  std::string Subject;
  std::vector<Section> Sections;
  /// Why there is no result, if there is none.
  std::string Refusal;
  std::optional<SolverStats> Stats;
  /// Text in a language of its own, which stands for the report in any format.
  std::string Verbatim;
  /// A printer whose analysis can be traced fills in Trace unless this is 0.
  unsigned TraceSteps = chosenTraceSteps();
  std::optional<SolverTrace> Trace;
  /// Instructions times facts that the printer may take on.
  unsigned DenseBudget = chosenDenseBudget();

  /// Adds a section for each block, with the edges of the control flow.
  void addBlocks(const ControlFlow &Flow, const SourceNames &Names);
  void print(raw_ostream &OS, ReportFormat Form = chosenFormat()) const;
};

/// The first line that the block has code of; zero if there is none.
unsigned lineOf(const llvm::BasicBlock &Block);

/// Adds "in", a row where each source line starts, and "out". \p FactsBefore is
/// called in order, with the first instruction of each row, and null for "out".
void addBlockRows(
    Report::Section &Section, const llvm::BasicBlock &Block,
    function_ref<std::vector<std::string>(const llvm::Instruction *)>
        FactsBefore);

} // namespace fixopt

#endif
