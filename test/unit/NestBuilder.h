// Models of loop nests for tests, written down directly and not lifted from IR,
// and their instances one by one.
#ifndef FIXOPT_TEST_NESTBUILDER_H
#define FIXOPT_TEST_NESTBUILDER_H

#include "fixopt/Analysis/Nest/Nest.h"

#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"

namespace fixopt {

/// Builds a nest in the order of its source:
///
///   NestBuilder B;
///   unsigned A = B.addArray("a");
///   Polynomial I = B.beginLoop("i", 1, B.addParameter("n"));
///   B.assign(B.element(A, {I}), {B.element(A, {I - 1})});
///
/// It owns the few instructions that give things their names and operations.
class NestBuilder {
public:
  using Access = Nest::Access;

  Nest N;

  NestBuilder()
      : Context(std::make_unique<llvm::LLVMContext>()),
        Unit(std::make_unique<llvm::Module>("nest", *Context)) {
    auto *Signature = llvm::FunctionType::get(integer(8), false);
    Block = llvm::BasicBlock::Create(
        *Context, "",
        llvm::Function::Create(Signature, llvm::Function::ExternalLinkage, "f",
                               *Unit));
  }

  const llvm::Function &function() const { return *Block->getParent(); }
  /// Where the next statement will be.
  const Nest::Context &here() const { return Here; }

  Polynomial addParameter(StringRef Name) {
    N.Symbols.push_back({instruction(Name)});
    return Polynomial::symbol(N.Symbols.size() - 1);
  }
  unsigned addArray(StringRef Name) {
    N.Arrays.push_back({instruction(Name)});
    return N.Arrays.size() - 1;
  }
  /// Each iteration of the loops that are open has its own.
  unsigned addScalar(StringRef Name) {
    N.Arrays.push_back({nullptr, integer(8), llvm::to_vector<2>(Here.Counters),
                        instruction(Name)});
    return N.Arrays.size() - 1;
  }

  /// Both bounds are included. Returns the counter.
  Polynomial beginLoop(StringRef Name, const Polynomial &First,
                       const Polynomial &Last) {
    Outer.push_back(Here);
    Here.Counters.push_back(N.addCounter({instruction(Name)}));
    Polynomial Counter = Polynomial::symbol(Here.Counters.back());
    Here.Domain.append({Counter - First, Last - Counter});
    return Counter;
  }
  /// What follows runs only where all of \p AtLeastZero are.
  void beginIf(ArrayRef<Polynomial> AtLeastZero) {
    Outer.push_back(Here);
    llvm::append_range(Here.Domain, AtLeastZero);
  }
  /// What follows runs or not, by the value of \p Cell.
  void beginTest(const Access &Cell) {
    Outer.push_back(Here);
    Here.Conditions.emplace_back(read(Cell), true);
  }
  /// Closes the last loop, if or test.
  void end() { Here = Outer.pop_back_val(); }

  /// \p Size bytes. The last subscript is in bytes too.
  Access bytes(unsigned Array, ArrayRef<Polynomial> Subscripts, int64_t Size) {
    constexpr int64_t RowLength = 1024;
    Access Cell{Array, integer(Size), {}, Size};
    Cell.Subscripts.assign(Subscripts.begin(), Subscripts.end());
    for (const Polynomial &Subscript : Subscripts)
      Cell.Offset = Cell.Offset * RowLength + Subscript;
    Cell.Origin = llvm::cast<llvm::Instruction>(N.Arrays[Array].Base);
    return Cell;
  }
  /// An element of eight bytes.
  Access element(unsigned Array, SmallVector<Polynomial, 3> Subscripts) {
    Subscripts.back() = Subscripts.back() * 8;
    return bytes(Array, Subscripts, 8);
  }

  /// Target = some function of Reads.
  void assign(const Access &Target, ArrayRef<Access> Reads = {}) {
    addStatement(Target, combine(Target.Type, Reads));
  }
  /// Target += some function of Reads, in integers.
  void accumulate(const Access &Target, ArrayRef<Access> Reads = {}) {
    addStatement(Target,
                 operation(llvm::Instruction::Add, Target.Type,
                           {read(Target), combine(Target.Type, Reads)}));
  }

private:
  llvm::Type *integer(int64_t Bytes) const {
    return llvm::Type::getIntNTy(*Context, 8 * Bytes);
  }
  llvm::Instruction *
  instruction(StringRef Name,
              llvm::Instruction::BinaryOps Opcode = llvm::Instruction::Add) {
    llvm::Value *Zero = llvm::ConstantInt::get(integer(8), 0);
    return llvm::BinaryOperator::Create(Opcode, Zero, Zero, Name, Block);
  }
  unsigned read(const Access &Cell) {
    return N.add({Nest::Expression::Read, nullptr, Cell.Type, {}, {}, Cell});
  }
  unsigned operation(llvm::Instruction::BinaryOps Opcode, llvm::Type *Type,
                     SmallVector<unsigned, 2> Operands) {
    return N.add({Nest::Expression::Operation,
                  instruction("", Opcode),
                  Type,
                  {},
                  std::move(Operands)});
  }
  /// Differences, so that the result is never a reduction.
  unsigned combine(llvm::Type *Type, ArrayRef<Access> Reads) {
    unsigned Value = N.add({Nest::Expression::Index, nullptr, Type, 1});
    for (const Access &Cell : Reads)
      Value = operation(llvm::Instruction::Sub, Type, {Value, read(Cell)});
    return Value;
  }
  void addStatement(const Access &Target, unsigned Value) {
    N.Arrays[Target.Array].IsWritten = true;
    N.Statements.push_back(
        {Here, unsigned(N.Statements.size()), Target, Value});
  }

  std::unique_ptr<llvm::LLVMContext> Context;
  std::unique_ptr<llvm::Module> Unit;
  llvm::BasicBlock *Block;
  Nest::Context Here;
  SmallVector<Nest::Context, 4> Outer;
};

/// One execution of a statement.
struct Instance {
  unsigned Statement;
  /// By symbol of the nest. The counters of other statements are zero.
  SmallVector<int64_t, 12> Values;

  int64_t valueOf(const Polynomial &P) const {
    int64_t Sum = 0;
    for (const auto &[Product, Factor] : P.terms()) {
      int64_t Term = Factor;
      for (unsigned Symbol : Product)
        Term *= Values[Symbol];
      Sum += Term;
    }
    return Sum;
  }
};

/// The counters of the loops around both statements.
inline ArrayRef<unsigned> sharedCounters(const Nest &N, unsigned A,
                                         unsigned B) {
  ArrayRef<unsigned> Own = N.Statements[A].Counters;
  return {Own.begin(), llvm::mismatch(Own, N.Statements[B].Counters).first};
}

/// All instances, in the order in which the source runs them. \p Parameters
/// has the values of the symbols that are not counters, in their order. The
/// domain must bound each counter from both sides in terms of those before it.
inline std::vector<Instance> instancesOf(const Nest &N,
                                         ArrayRef<int64_t> Parameters) {
  Instance Start{0, {}};
  for (const Nest::Symbol &Symbol : N.Symbols)
    Start.Values.push_back(Symbol.IsCounter ? 0 : Parameters.consume_front());

  std::vector<Instance> All;
  for (const Nest::Statement &S : N.Statements) {
    std::vector<Instance> Own{Start};
    for (unsigned Depth = 0; Depth < S.Counters.size(); ++Depth) {
      unsigned Counter = S.Counters[Depth];
      std::vector<Instance> Outer = std::exchange(Own, {});
      for (Instance &Point : Outer) {
        int64_t First = INT64_MIN, Last = INT64_MAX;
        for (const Polynomial &Bound : S.Domain) {
          int64_t Factor = Bound.coefficientOf(Counter).constantTerm();
          if (!Factor ||
              llvm::any_of(llvm::drop_begin(S.Counters, Depth + 1),
                           [&](unsigned Next) { return Bound.degreeIn(Next); }))
            continue;
          int64_t Rest = Point.valueOf(Bound);
          if (Factor > 0)
            First = std::max(First, llvm::divideCeilSigned(-Rest, Factor));
          else
            Last = std::min(Last, llvm::divideFloorSigned(Rest, -Factor));
        }
        assert(First != INT64_MIN && Last != INT64_MAX && "a bounded loop");
        for (Point.Values[Counter] = First; Point.Values[Counter] <= Last;
             ++Point.Values[Counter])
          Own.push_back(Point);
      }
    }
    llvm::copy_if(Own, std::back_inserter(All), [&](const Instance &Point) {
      return llvm::all_of(S.Domain, [&](const Polynomial &Bound) {
        return Point.valueOf(Bound) >= 0;
      });
    });
    ++Start.Statement;
  }
  llvm::sort(All, [&](const Instance &A, const Instance &B) {
    for (unsigned Counter : sharedCounters(N, A.Statement, B.Statement))
      if (A.Values[Counter] != B.Values[Counter])
        return A.Values[Counter] < B.Values[Counter];
    return A.Statement < B.Statement;
  });
  return All;
}

/// Two accesses that share a byte, and of which one or both write it.
struct Conflict {
  /// Positions in the list of instances. The source's is the smaller.
  unsigned Source, Sink;
  /// Positions in their statements' accessesOf().
  unsigned SourceAccess, SinkAccess;
};

/// All conflicts between \p Instances, found by comparing the bytes.
inline std::vector<Conflict> conflictsOf(const Nest &N,
                                         ArrayRef<Instance> Instances) {
  struct Touch {
    unsigned Instance, Access;
    int64_t Begin, End;
  };
  // By the array, and all subscripts but the last.
  std::map<std::vector<int64_t>, std::vector<Touch>> ByRow;
  std::vector<Conflict> Found;
  for (auto [Index, Point] : llvm::enumerate(Instances))
    for (auto [Position, Cell] :
         llvm::enumerate(N.accessesOf(N.Statements[Point.Statement]))) {
      std::vector<int64_t> Row{Cell->Array};
      for (const Polynomial &Subscript : llvm::drop_end(Cell->Subscripts))
        Row.push_back(Point.valueOf(Subscript));
      int64_t Begin = Point.valueOf(Cell->Subscripts.back());
      Touch New{unsigned(Index), unsigned(Position), Begin, Begin + Cell->Size};
      std::vector<Touch> &Earlier = ByRow[Row];
      for (const Touch &Old : Earlier)
        if (Old.Instance != New.Instance && !(Old.Access && New.Access) &&
            Old.Begin < New.End && New.Begin < Old.End)
          Found.push_back({Old.Instance, New.Instance, Old.Access, New.Access});
      Earlier.push_back(New);
    }
  return Found;
}

} // namespace fixopt

#endif
