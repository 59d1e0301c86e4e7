fixopt_add_layer(VLIW DEPENDS Analysis PRECOMPILE map llvm/ADT/BitVector.h
  llvm/ADT/DenseMap.h llvm/ADT/StringExtras.h llvm/ADT/StringMap.h
  llvm/IR/IntrinsicInst.h llvm/IR/Module.h llvm/Support/Error.h)
