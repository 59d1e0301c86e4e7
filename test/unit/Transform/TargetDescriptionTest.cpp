#include "Transform/Nest/Target/TargetDescription.h"

#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/AsmParser/Parser.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/ValueSymbolTable.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Target/TargetMachine.h"

#include <gtest/gtest.h>

using namespace llvm;
using namespace fixopt;

namespace {

constexpr const char *Operations = R"(
declare double @unknown(double)
define double @square(double %x) {
  %y = fmul double %x, %x
  ret double %y
}
define double @halve(double %x) {
entry:
  br label %loop
loop:
  %y = phi double [%x, %entry], [%z, %loop]
  %z = fmul double %y, 0.5
  %more = fcmp ogt double %z, 1.0
  br i1 %more, label %loop, label %done
done:
  ret double %z
}
define double @recur(double %x) {
  %y = call double @recur(double %x)
  ret double %y
}
define void @f(double %d, float %s, i32 %i, i64 %l, ptr %p, i1 %c,
               fp128 %q, <4 x float> %v) #0 {
  %fadd = fadd double %d, %d
  %fmul = fmul float %s, %s
  %fneg = fneg double %d
  %muladd = call double @llvm.fmuladd.f64(double %d, double %d, double %d)
  %fdiv = fdiv double %d, %fadd
  %sqrt = call double @llvm.sqrt.f64(double %d)
  %exp = call double @llvm.exp.f64(double %d)
  %floor = call double @llvm.floor.f64(double %d)
  %fmax = call double @llvm.maxnum.f64(double %d, double %fadd)
  %add = add i32 %i, %i
  %mul = mul i32 %i, %add
  %min = call i32 @llvm.smin.i32(i32 %i, i32 %add)
  %abs = call i32 @llvm.abs.i32(i32 %i, i1 true)
  %div = sdiv i32 %i, %add
  %third = sdiv i32 %i, 3
  %trunc = trunc i64 %l to i32
  %address = ptrtoint ptr %p to i64
  %convert = sitofp i32 %i to float
  %less = fcmp olt double %d, %fadd
  %select = select i1 %c, i32 %i, i32 %add
  %load = load float, ptr %p
  %quad = fadd fp128 %q, %q
  %vector = fadd <4 x float> %v, %v
  %library = call double @unknown(double %d)
  %small = call double @square(double %d)
  %looping = call double @halve(double %d)
  %recursive = call double @recur(double %d)
  ret void
}
)";

class Processor {
public:
  Processor(StringRef Name, StringRef Features, StringRef Attributes = "") {
    InitializeAllTargets();
    InitializeAllTargetMCs();
    SMDiagnostic Problem;
    M = parseAssemblyString(
        (Twine(Operations) + "attributes #0 = { nounwind " + Attributes + " }")
            .str(),
        Problem, Context);
    Function &F = *M->getFunction("f");
    if (Name.empty()) {
      Info.emplace(M->getDataLayout());
    } else {
      std::string Why;
      Triple Which(Name);
      Machine.reset(TargetRegistry::lookupTarget(Which, Why)
                        ->createTargetMachine(Which,
                                              Which.isX86_64() ? "x86-64" : "",
                                              Features, {}, {}));
      M->setTargetTriple(Which);
      M->setDataLayout(Machine->createDataLayout());
      Info.emplace(Machine->getTargetTransformInfo(F));
    }
    Description.emplace(F, *Info);
  }

  const TargetDescription *operator->() const { return &*Description; }
  const Instruction &named(StringRef Name) const {
    return *cast<Instruction>(
        M->getFunction("f")->getValueSymbolTable()->lookup(Name));
  }
  /// -1 if there is no such form.
  double work(StringRef Name, unsigned Lanes = 1) const {
    return Description->workOf(named(Name), Lanes).value_or(-1);
  }
  double latency(StringRef Name, unsigned Operand = 0) const {
    return Description->latencyOf(named(Name), Operand);
  }
  bool masks(StringRef Name) const {
    return Description->hasMaskedStore(named(Name).getType());
  }
  const BasicBlock &body() const { return M->getFunction("f")->front(); }

private:
  LLVMContext Context;
  std::unique_ptr<Module> M;
  std::unique_ptr<TargetMachine> Machine;
  std::optional<TargetTransformInfo> Info;
  std::optional<TargetDescription> Description;
};

/// Gives an option a value for as long as it lives.
class Override {
public:
  Override(StringRef Name, StringRef Value)
      : Option(*cl::getRegisteredOptions().lookup(Name)) {
    Option.addOccurrence(0, Name, Value);
  }
  ~Override() { Option.reset(); }

private:
  cl::Option &Option;
};

constexpr const char *X86 = "x86_64-linux-gnu", *Arm = "aarch64-linux-gnu";

TEST(TargetDescription, VectorsAreThoseOfTheVectoriser) {
  EXPECT_EQ(Processor(X86, "")->VectorBytes, 16U);
  EXPECT_EQ(Processor(X86, "+avx2")->VectorBytes, 32U);
  EXPECT_EQ(Processor(X86, "+avx512f")->VectorBytes, 64U);
  EXPECT_EQ(
      Processor(X86, "+avx512f,+avx512vl", R"("prefer-vector-width"="256")")
          ->VectorBytes,
      32U);
  EXPECT_EQ(Processor(X86, "-sse")->VectorBytes, 0U);
  EXPECT_EQ(Processor(X86, "", "noimplicitfloat")->VectorBytes, 0U);
  EXPECT_EQ(Processor(Arm, "+neon")->VectorBytes, 16U);
  EXPECT_EQ(Processor("riscv64-linux-gnu", "+d")->VectorBytes, 0U);
  EXPECT_EQ(Processor("", "")->VectorBytes, 16U);
  EXPECT_EQ(Processor(X86, "-sse").work("add", 4), -1);
}

TEST(TargetDescription, Registers) {
  EXPECT_EQ(Processor(X86, "")->VectorRegisters, 16U);
  EXPECT_EQ(Processor(X86, "")->IntegerRegisters, 16U);
  EXPECT_EQ(Processor(X86, "+avx512f")->VectorRegisters, 32U);
  EXPECT_EQ(Processor("i686-linux-gnu", "+sse2")->VectorRegisters, 8U);
  EXPECT_EQ(Processor(Arm, "+neon")->VectorRegisters, 32U);
  EXPECT_EQ(Processor(Arm, "+neon")->IntegerRegisters, 31U);
  EXPECT_EQ(Processor("riscv64-linux-gnu", "+d")->VectorRegisters, 32U);
}

TEST(TargetDescription, Prints) {
  std::string Text;
  raw_string_ostream Out(Text);
  Processor(X86, "")->print(Out);
  EXPECT_EQ(Text, "vector bytes: 16\nvector registers: 16\n"
                  "integer registers: 16\nline bytes: 64\n"
                  "cache bytes: 32768, 524288, 33554432\n"
                  "fused multiply-add: no\nmasked stores: no\n");
}

TEST(TargetDescription, OptionsOverride) {
  Override Width("fixopt-vector-bytes", "32"),
      Vectors("fixopt-vector-registers", "12"),
      Integers("fixopt-integer-registers", "0"),
      Second("fixopt-l2-bytes", "4096"), Last("fixopt-l3-bytes", "65536");
  Processor P(X86, "");
  EXPECT_EQ(P->VectorBytes, 32U);
  EXPECT_EQ(P.work("fadd", 4), 1);
  EXPECT_EQ(P->VectorRegisters, 12U);
  EXPECT_EQ(P->IntegerRegisters, 1U);
  EXPECT_EQ(P->CacheBytes[0], 4096U);
  EXPECT_EQ(P->CacheBytes[1], 4096U);
  EXPECT_EQ(P->CacheBytes[2], 65536U);
}

TEST(TargetDescription, SimpleOperationsCountRegisters) {
  for (const char *Name : {X86, Arm, ""}) {
    Processor P(Name, "");
    EXPECT_EQ(P.work("fadd"), 1) << Name;
    EXPECT_EQ(P.work("fadd", 2), 1) << Name;
    EXPECT_EQ(P.work("fadd", 4), 2) << Name;
    EXPECT_EQ(P.work("fmul", 4), 1) << Name;
    EXPECT_EQ(P.work("add", 16), 4) << Name;
    EXPECT_EQ(P.work("trunc"), 0) << Name;
    EXPECT_EQ(P.work("address"), 0) << Name;
    EXPECT_GT(P.work("fdiv"), 8) << Name;
    EXPECT_EQ(P.work("fdiv", 2), P.work("fdiv")) << Name;
    EXPECT_GT(P.work("sqrt"), P.work("fdiv")) << Name;
    EXPECT_GT(P.work("div"), 2 * P.work("third")) << Name;
  }
}

TEST(TargetDescription, MissingInstructionsAreExpanded) {
  Processor Old(X86, ""), New(X86, "+avx2,+fma"), Neon(Arm, "+neon");
  EXPECT_EQ(Old.work("muladd"), 2);
  EXPECT_EQ(New.work("muladd", 4), 1);
  EXPECT_EQ(Neon.work("muladd", 2), 1);
  for (const char *Name : {"mul", "min", "select"}) {
    EXPECT_GE(Old.work(Name, 4), 3) << Name;
    EXPECT_LE(Old.work(Name, 4), 8) << Name;
    EXPECT_EQ(New.work(Name, 8), 1) << Name;
    EXPECT_EQ(Neon.work(Name, 4), 1) << Name;
  }
  EXPECT_EQ(Old.work("floor", 2), -1);
  EXPECT_EQ(New.work("floor", 4), 1);
  EXPECT_FALSE(Old.masks("fadd"));
  EXPECT_TRUE(New.masks("fadd"));
  EXPECT_FALSE(New.masks("quad"));
  EXPECT_FALSE(Neon.masks("fadd"));
}

TEST(TargetDescription, Calls) {
  Processor P(X86, "+avx2");
  EXPECT_EQ(P.work("exp"), 80);
  EXPECT_EQ(P.work("library"), 80);
  EXPECT_EQ(P.work("small"), 12);
  EXPECT_GT(P.work("looping"), 100);
  EXPECT_GT(P.work("recursive"), 80);
  for (const char *Name : {"exp", "library", "small", "div", "quad", "vector"})
    EXPECT_EQ(P.work(Name, 4), -1) << Name;
}

TEST(TargetDescription, Latencies) {
  Processor Old(X86, ""), New(X86, "+fma");
  EXPECT_EQ(Old.latency("muladd", 2), Old.latency("fadd"));
  EXPECT_EQ(Old.latency("muladd", 0),
            Old.latency("fadd") + Old.latency("fmul"));
  EXPECT_EQ(New.latency("muladd", 0), New.latency("muladd", 2));
  EXPECT_EQ(Old.latency("add"), 1);
  EXPECT_EQ(Old.latency("min"), 2);
  EXPECT_EQ(Old.latency("trunc"), 0);
  EXPECT_GT(Old.latency("fdiv"), 10);
  EXPECT_GT(Old.latency("exp"), Old.latency("sqrt"));
}

TEST(TargetDescription, EveryScalarOperationHasACost) {
  for (const char *Name : {X86, Arm, "i686-linux-gnu", "riscv64-linux-gnu",
                           "powerpc64le-linux-gnu", "wasm32-wasi", ""}) {
    Processor P(Name, "");
    for (const Instruction &I : P.body()) {
      EXPECT_GE(P->workOf(I, 1).value_or(-1), 0) << Name;
      EXPECT_GE(P->latencyOf(I, 0), 0) << Name;
      for (unsigned Lanes : {2, 4, 16})
        EXPECT_LT(P->workOf(I, Lanes).value_or(0), 40 * Lanes)
            << Name << ' ' << I.getName().str();
    }
  }
}

} // namespace
