fixopt_add_layer(Analysis DEPENDS Solver Presburger PRECOMPILE
  llvm/Analysis/AliasAnalysis.h llvm/Analysis/ValueTracking.h
  llvm/IR/IntrinsicInst.h llvm/IR/PassManager.h llvm/IR/PatternMatch.h
  llvm/Support/CommandLine.h)
