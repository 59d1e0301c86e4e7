fixopt_add_layer(Transform DEPENDS Analysis PRECOMPILE
  llvm/Analysis/AliasAnalysis.h llvm/Analysis/TargetLibraryInfo.h
  llvm/Analysis/ValueTracking.h llvm/IR/IRBuilder.h llvm/IR/IntrinsicInst.h
  llvm/IR/PassManager.h llvm/IR/PatternMatch.h llvm/Support/CommandLine.h
  llvm/Transforms/Utils/BasicBlockUtils.h llvm/Transforms/Utils/Local.h)
