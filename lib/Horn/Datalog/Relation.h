// A set of rows that only grows, with hash indexes on sets of columns.
#ifndef FIXOPT_HORN_DATALOG_RELATION_H
#define FIXOPT_HORN_DATALOG_RELATION_H

#include "fixopt/Horn/Datalog.h"
#include "llvm/ADT/Sequence.h"

namespace fixopt::horn {

inline constexpr unsigned NoRow = HashSlots::Absent;

/// Finds the rows that agree on some columns, newest first.
class RowIndex {
public:
  RowIndex(const FactTable &Facts, SmallVector<unsigned, 4> Columns)
      : Facts(Facts), Columns(std::move(Columns)) {}

  ArrayRef<unsigned> columns() const { return Columns; }
  /// \p Key has a term for each of the columns.
  unsigned newest(const Term *Key) {
    return Slots.find(hash(Key),
                      [&](unsigned Row) { return agrees(Row, Key); });
  }
  unsigned older(unsigned Row) const { return isUnique() ? NoRow : Older[Row]; }

  /// Enters the rows before \p End that are not yet in.
  void catchUp(unsigned End) {
    SmallVector<Term, 8> Key(Columns.size());
    while (!isUnique() && Older.size() < End) {
      for (auto [Part, Column] : llvm::zip(Key, Columns))
        Part = Facts.row(Older.size())[Column];
      Older.push_back(enter(Key.data(), Older.size(), /*Replace=*/true));
    }
  }

  /// Returns the key's newest row before this call.
  unsigned enter(const Term *Key, unsigned Row, bool Replace) {
    unsigned &Newest =
        Slots.claim(hash(Key), [&](unsigned Old) { return agrees(Old, Key); });
    unsigned Before = Newest;
    if (Before == NoRow || Replace)
      Newest = Row;
    return Before;
  }

private:
  bool isUnique() const { return Columns.size() == Facts.Arity; }

  unsigned hash(const Term *Key) const {
    return HashSlots::hash({Key, Columns.size()});
  }

  bool agrees(unsigned Row, const Term *Key) const {
    const Term *Cells = Facts.row(Row).data();
    for (size_t I = 0; I != Columns.size(); ++I)
      if (Cells[Columns[I]] != Key[I])
        return false;
    return true;
  }

  const FactTable &Facts;
  SmallVector<unsigned, 4> Columns;
  HashSlots Slots;
  std::vector<unsigned> Older;
};

class Relation {
public:
  explicit Relation(unsigned Arity)
      : Facts{Arity}, Rows(Facts, llvm::to_vector<4>(llvm::seq(Arity))) {}
  Relation(const Relation &) = delete;

  /// Returns whether the row is new.
  bool insert(const Term *Row) {
    if (Rows.enter(Row, Facts.Count, /*Replace=*/false) != NoRow)
      return false;
    Facts.Cells.insert(Facts.Cells.end(), Row, Row + Facts.Arity);
    ++Facts.Count;
    return true;
  }

  /// \p Columns are in ascending order.
  RowIndex &index(const SmallVector<unsigned, 4> &Columns) {
    if (Columns.size() == Facts.Arity)
      return Rows;
    for (const std::unique_ptr<RowIndex> &Index : Indexes)
      if (Index->columns() == ArrayRef(Columns))
        return *Index;
    return *Indexes.emplace_back(std::make_unique<RowIndex>(Facts, Columns));
  }

  FactTable Facts;
  /// The rows that the last round found. Later ones are not yet visible.
  unsigned RecentBegin = 0, RecentEnd = 0;

private:
  RowIndex Rows;
  std::vector<std::unique_ptr<RowIndex>> Indexes;
};

} // namespace fixopt::horn

#endif
