// A set of pairs of instances, and the questions that the checker asks of it.
//
// A row of a band gives an instance the *number* floor(Of / Tile). The *gap* of
// a pair in a row is Of at its second instance minus Of at its first. Every
// question is about the sign of the difference of two numbers, and is tried in
// three ways, the cheapest first:
//
// 1. By equations alone. They may fix the gap, or make it a multiple of the
//    set's first inequality plus a constant. In a stencil whose dependence has
//    t' - t >= 1 and i' - i = -1, the row 2*t + i has the gap
//    2*(t' - t - 1) + 1, which is at least 1.
// 2. By the solver, without divisions. Since floor is monotonic, a number can
//    fall only if the gap is negative, and two numbers can be equal only if the
//    gap is less than a tile. This refutes nearly all that is left.
// 3. By the solver, with a variable for each quotient. That is exact.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_CHECKING_INSTANCEPAIRS_H
#define FIXOPT_LIB_TRANSFORM_NEST_CHECKING_INSTANCEPAIRS_H

#include "Analysis/Nest/Dependence/EchelonForm.h"
#include "Analysis/Nest/Dependence/Encoding.h"

namespace fixopt {

/// One row of a band, as a row of each of the two statements.
struct RowOfPair {
  const LinearRow *First, *Second;
  int64_t Tile = 1;
};

/// It refers to the system and the rows that it is given.
class InstancePairs {
public:
  InstancePairs(const PairLayout &Layout, const LinearSystem &All,
                Budget &Steps);

  /// From now on, a question that equations do not settle gets Unknown.
  void avoidSolver() { MayUseSolver = false; }

  /// Keeps the pairs whose numbers in \p Row differ by at most \p Slack.
  void keepAgreeing(RowOfPair Row, int64_t Slack = 0);
  /// True only if no pair is left.
  bool isPlainlyEmpty() const { return IsEmpty; }

  Satisfiability hasAny() const;
  /// Whether a pair's second instance has a smaller number than its first.
  Satisfiability hasFalling(RowOfPair Row) const { return hasStep(Row, -1); }
  Satisfiability hasRising(RowOfPair Row) const { return hasStep(Row, 1); }
  Satisfiability hasDiffering(RowOfPair Row) const;

private:
  struct Agreement {
    RowOfPair Row;
    int64_t Slack;

    /// The largest gap, either way, that it allows.
    Integer width() const { return (Integer(Slack) + 1) * Row.Tile - 1; }
  };
  /// The claim that the number in Row rises, if Sign is 1, or falls.
  struct Step {
    RowOfPair Row;
    int Sign;
  };
  struct Range {
    std::optional<Integer> Least, Most;
  };

  LinearRow gapOf(RowOfPair Row) const {
    return Layout.gap(*Row.First, *Row.Second);
  }
  Range rangeOfGap(RowOfPair Row) const;
  void reduceLead();
  Satisfiability hasStep(RowOfPair Row, int Sign) const;
  Satisfiability solve(std::optional<Step> Claim) const;
  void addQuotient(LinearSystem &System, RowOfPair Row,
                   std::optional<int64_t> Least,
                   std::optional<int64_t> Most) const;

  PairLayout Layout;
  const LinearSystem &All;
  Budget &Steps;
  SmallVector<Agreement, 8> Agreements;
  EchelonForm Equations;
  /// The first inequality, reduced by the equations. Empty if there is none.
  LinearRow Lead;
  bool IsEmpty = false, MayUseSolver = true;
};

/// Sat if either is, and Unsat if both are.
Satisfiability either(Satisfiability A, Satisfiability B);

/// Adds \p Count variables, after the others.
void addVariables(LinearSystem &System, unsigned Count);

} // namespace fixopt

#endif
