// The table that --trace prints: one row for each evaluation.
#ifndef FIXOPT_TOOLS_TRACETABLE_H
#define FIXOPT_TOOLS_TRACETABLE_H

#include "fixopt/Solver/SetSystem.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Locale.h"

namespace fixopt {

class TraceTable {
public:
  static constexpr size_t MaxCells = 2'000'000;

  TraceTable(const SetSystem &System, ArrayRef<std::string> Names)
      : System(System), Names(Names) {
    Rows.push_back({"step", "evaluated", "worklist"});
    llvm::append_range(Rows.back(), Names);
    Rows.push_back({"0", "", ""});
    Rows.back().resize(Rows.front().size(), "{}");
  }

  void add(const TraceStep<BitVector> &Step) {
    auto Waiting = llvm::map_range(
        Step.Worklist, [&](Unknown X) -> StringRef { return Names[X]; });
    std::vector<std::string> Row = {std::to_string(Rows.size() - 1),
                                    Names[Step.Evaluated],
                                    "[" + llvm::join(Waiting, ", ") + "]"};
    size_t FirstValue = Row.size();
    Row.resize(Rows.front().size(), "-");
    if (Step.Result == TraceStep<BitVector>::Aborted)
      Row[1] += " (aborted)";
    if (Step.Result == TraceStep<BitVector>::Changed)
      Row[FirstValue + Step.Evaluated] = System.format(Step.After);
    Rows.push_back(std::move(Row));
  }

  void print(raw_ostream &OS) const {
    using llvm::sys::locale::columnWidth;
    std::vector<int> Widths(Rows.front().size());
    for (const auto &Row : Rows)
      for (auto [Width, Cell] : llvm::zip(Widths, Row))
        Width = std::max(Width, columnWidth(Cell));
    for (const auto &Row : Rows) {
      for (auto [Width, Cell] : llvm::zip(Widths, llvm::drop_end(Row)))
        (OS << Cell).indent(Width - columnWidth(Cell) + 2);
      OS << Row.back() << '\n';
    }
    OS << '\n';
  }

private:
  const SetSystem &System;
  ArrayRef<std::string> Names;
  std::vector<std::vector<std::string>> Rows;
};

} // namespace fixopt

#endif
