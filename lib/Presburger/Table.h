// Rows of numbers in one block of memory, and the operations on a row.
#ifndef FIXOPT_LIB_PRESBURGER_TABLE_H
#define FIXOPT_LIB_PRESBURGER_TABLE_H

#include "Arithmetic.h"

namespace fixopt::presburger {

template <typename Number> using RowRef = llvm::MutableArrayRef<Number>;
/// A row or a point that stands alone.
template <typename Number> using Vector = SmallVector<Number, 24>;

/// Memory stays bounded whatever the budget: a table that would hold more
/// numbers than this counts as running out of steps.
constexpr uint64_t MaxTableCells = uint64_t(1) << 22;

/// Adding a row may move the others. The first \p InlineCells machine integers
/// need no allocation.
template <typename Number, unsigned InlineCells = 0> class Table {
public:
  explicit Table(unsigned Width) : Width(Width) {}

  unsigned width() const { return Width; }
  unsigned size() const { return Count; }
  bool empty() const { return Count == 0; }

  RowRef<Number> operator[](unsigned Row) {
    assert(Row < Count && "no such row");
    return {Cells.data() + size_t(Row) * Width, Width};
  }
  ArrayRef<Number> operator[](unsigned Row) const {
    assert(Row < Count && "no such row");
    return {Cells.data() + size_t(Row) * Width, Width};
  }
  RowRef<Number> back() { return (*this)[Count - 1]; }

  template <typename Row, typename Cell> struct Iterator {
    Cell *At;
    unsigned Width;
    Row operator*() const { return {At, Width}; }
    void operator++() { At += Width; }
    bool operator!=(const Iterator &Other) const { return At != Other.At; }
  };
  using Writer = Iterator<RowRef<Number>, Number>;
  using Reader = Iterator<ArrayRef<Number>, const Number>;
  Writer begin() { return {Cells.begin(), Width}; }
  Writer end() { return {Cells.end(), Width}; }
  Reader begin() const { return {Cells.begin(), Width}; }
  Reader end() const { return {Cells.end(), Width}; }

  RowRef<Number> appendZeros() {
    Cells.resize(Cells.size() + Width);
    return (*this)[Count++];
  }
  /// \p Row must lie outside this table.
  void append(ArrayRef<Number> Row) {
    assert(Row.size() == Width && "a row of another length");
    Cells.append(Row.begin(), Row.end());
    ++Count;
  }
  /// Appends a row whose numbers may be of another type.
  template <typename Range> void load(Work &W, const Range &Row) {
    assert(Row.size() == Width && "a row of another length");
    Cells.resize_for_overwrite(Cells.size() + Width);
    Number *To = (*this)[Count++].data();
    for (const auto &Entry : Row)
      W.assign(*To++, Entry);
  }

  void copyRow(unsigned From, unsigned To) {
    if (From != To)
      llvm::copy((*this)[From], (*this)[To].begin());
  }
  /// The last row takes the place of the one that goes.
  void remove(unsigned Row) {
    copyRow(Count - 1, Row);
    truncate(Count - 1);
  }
  void truncate(unsigned Rows) {
    Count = Rows;
    Cells.truncate(size_t(Rows) * Width);
  }

private:
  unsigned Width, Count = 0;
  SmallVector<Number, std::is_integral_v<Number> ? InlineCells : 0> Cells;
};

template <typename Row> void negate(Row &&Entries) {
  for (auto &Entry : Entries)
    Entry = -Entry;
}

template <typename Row> bool isZero(const Row &Entries) {
  return llvm::all_of(Entries, [](const auto &Entry) { return Entry == 0; });
}

template <typename Row, typename Number>
void scale(Work &W, Row &&Entries, const Number &Factor) {
  if (Factor != 1)
    for (Number &Entry : Entries)
      Entry = W.mul(Entry, Factor);
}

/// Entries += Factor * Other, as far as \p Other goes.
template <typename Row, typename Number, typename OtherRow>
void addMultiple(Work &W, Row &&Entries, const Number &Factor,
                 const OtherRow &Other) {
  Number *To = Entries.data();
  for (const Number &Entry : Other) {
    *To = W.add(*To, W.mul(Factor, Entry));
    ++To;
  }
}

/// Cancels \p Column in a row, scaled by a positive number, with \p Other.
template <typename Row, typename OtherRow>
void cancel(Work &W, Row &&Entries, const OtherRow &Other, unsigned Column) {
  auto Factor = Other[Column] > 0 ? -Entries[Column] : Entries[Column];
  scale(W, Entries, abs(Other[Column]));
  addMultiple(W, Entries, Factor, Other);
}

/// The greatest common divisor, which is zero if all entries are.
template <typename Row> auto commonDivisor(const Row &Entries) {
  using Number = std::decay_t<decltype(Entries[0])>;
  Number Divisor(0);
  for (const Number &Entry : Entries) {
    if (Entry == 0)
      continue;
    if (Entry == 1 || Entry == -1)
      return Number(1);
    Divisor = gcd(Divisor, abs(Entry));
  }
  return Divisor;
}

template <typename Row, typename Number>
void divideRoundingDown(Row &&Entries, const Number &Divisor) {
  if (Divisor > 1)
    for (Number &Entry : Entries)
      if (Entry != 0)
        Entry = floorDiv(Entry, Divisor);
}

template <typename Row> void toLowestTerms(Row &&Entries) {
  divideRoundingDown(Entries, commonDivisor(Entries));
}

template <typename Row> LinearRow toLinearRow(const Row &Entries) {
  return LinearRow(Entries.begin(), Entries.end());
}

/// The system -1 >= 0.
inline LinearSystem contradiction(unsigned Variables) {
  LinearSystem System{Variables, {}, {LinearRow(Variables + 1)}};
  System.Inequalities[0].back() = -1;
  return System;
}

} // namespace fixopt::presburger

#endif
