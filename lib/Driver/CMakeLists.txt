fixopt_add_layer(Driver DEPENDS Support)
target_compile_definitions(FixOptDriver PRIVATE FIXOPT_LLVM_BIN="${LLVM_TOOLS_BINARY_DIR}")
