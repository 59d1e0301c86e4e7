// A rule's body as a nest of loops over relations.
#ifndef FIXOPT_HORN_DATALOG_JOINPLAN_H
#define FIXOPT_HORN_DATALOG_JOINPLAN_H

#include "Program/Builtins.h"
#include "Relation.h"

namespace fixopt::horn {

/// One loop, or one test, of a join. Terms live in numbered registers.
struct JoinStep {
  enum Rows { All, Recent, Earlier };

  const RuleLiteral *Literal;
  Rows Range = All;
  Relation *Source = nullptr;
  /// Null for a scan, which checks the known columns itself.
  RowIndex *Index = nullptr;
  SmallVector<unsigned, 4> Key;
  struct Column {
    unsigned Position, Register;
    bool IsKnown;
  };
  /// The columns that the index does not cover.
  SmallVector<Column, 4> Columns;
  /// Whether one row is as good as all, because nothing uses what it binds.
  bool StopsAtFirst = false;
  Comparison Test{};
  unsigned CurrentRow = 0;
};

struct JoinPlan {
  const Rule *Source;
  std::vector<JoinStep> Steps;
  std::vector<Term> Registers;
  SmallVector<unsigned, 4> Head;
};

/// \p Recent, if not null, reads only the last round's rows. The recursive
/// literals before it read only earlier ones, so that no join is done twice.
JoinPlan planJoin(const TermStore &Terms, std::deque<Relation> &Relations,
                  const Rule &R, const RuleLiteral *Recent,
                  function_ref<bool(const RuleLiteral &)> IsRecursive);

} // namespace fixopt::horn

#endif
