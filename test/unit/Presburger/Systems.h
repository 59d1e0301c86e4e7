// Small systems for the tests, and their solutions by enumeration.
#ifndef FIXOPT_TEST_UNIT_PRESBURGER_SYSTEMS_H
#define FIXOPT_TEST_UNIT_PRESBURGER_SYSTEMS_H

#include "fixopt/Presburger/Solutions.h"

#include <gtest/gtest.h>
#include <random>

namespace fixopt::test {

using Table = std::vector<std::vector<int64_t>>;
using Point = std::vector<Integer>;
constexpr uint64_t Plenty = 10'000'000;
constexpr int Radius = 4;

inline std::vector<LinearRow> rows(const Table &Entries) {
  std::vector<LinearRow> Result;
  for (const auto &Row : Entries)
    Result.emplace_back(Row.begin(), Row.end());
  return Result;
}

inline LinearSystem build(unsigned Variables, const Table &Equalities,
                          const Table &Inequalities) {
  return {Variables, rows(Equalities), rows(Inequalities)};
}

inline Integer valueAt(const LinearRow &Row, const Point &At) {
  Integer Sum = Row.back();
  for (size_t I = 0; I + 1 < Row.size(); ++I)
    Sum += Row[I] * At[I];
  return Sum;
}

inline bool holds(const LinearSystem &System, const Point &At) {
  return llvm::all_of(System.Equalities,
                      [&](auto &Row) { return valueAt(Row, At) == 0; }) &&
         llvm::all_of(System.Inequalities,
                      [&](auto &Row) { return valueAt(Row, At) >= 0; });
}

/// Entries from -Size to Size.
inline Table randomTable(std::mt19937 &Random, unsigned Count, unsigned Width,
                         int Size) {
  Table Result(Count, std::vector<int64_t>(Width));
  for (auto &Row : Result)
    for (int64_t &Entry : Row)
      Entry = int(Random() % (2 * Size + 1)) - Size;
  return Result;
}

/// Three variables, all inside the box.
inline LinearSystem randomSystem(unsigned Seed) {
  std::mt19937 Random(Seed);
  int Size = 1 + Seed % 9;
  Table Inequalities = randomTable(Random, 1 + Random() % 6, 4, Size);
  for (unsigned I = 0; I < 6; ++I)
    Inequalities.emplace_back(std::vector<int64_t>{0, 0, 0, Radius})[I / 2] =
        I % 2 ? 1 : -1;
  unsigned Equalities = Random() % 4 / 2 + Seed % 5 / 4;
  return build(3, randomTable(Random, Equalities, 4, Size), Inequalities);
}

/// Two to five variables and no box, so it is often unbounded.
inline LinearSystem randomOpenSystem(unsigned Seed) {
  std::mt19937 Random(Seed);
  unsigned Variables = 2 + Seed % 4;
  int Size = 1 + Seed / 4 % 4;
  Table Inequalities =
      randomTable(Random, Random() % (2 * Variables + 3), Variables + 1, Size);
  for (auto &Row : Inequalities)
    Row.back() += Size / 2 + 1;
  return build(Variables,
               randomTable(Random, Random() % 5 / 3, Variables + 1, Size),
               Inequalities);
}

/// In lexicographic order.
inline std::vector<Point> solutionsInBox(const LinearSystem &System) {
  std::vector<Point> Found;
  Point At(3);
  for (At[0] = -Radius; At[0] <= Radius; ++At[0])
    for (At[1] = -Radius; At[1] <= Radius; ++At[1])
      for (At[2] = -Radius; At[2] <= Radius; ++At[2])
        if (holds(System, At))
          Found.push_back(At);
  return Found;
}

/// Moves every solution by \p Offset in each variable. Offsets near 2^63 make
/// machine integers overflow at once, or only in the course of the work.
inline LinearSystem shifted(LinearSystem System, const Integer &Offset) {
  for (auto *Part : {&System.Equalities, &System.Inequalities})
    for (LinearRow &Row : *Part)
      Row.back() = valueAt(Row, Point(System.Variables, -Offset));
  return System;
}

/// From 2^54 to 2^65.
inline Integer hugeOffset(unsigned Seed) {
  return Integer(int64_t(1) << 54) * (1 << Seed % 12);
}

inline std::string show(const Fraction &Value) {
  std::string Text;
  llvm::raw_string_ostream(Text) << Value.Numerator << "/" << Value.Denominator;
  return Text;
}

inline std::string show(const std::optional<Fraction> &End) {
  return End ? show(*End) : "none";
}

} // namespace fixopt::test

#endif
