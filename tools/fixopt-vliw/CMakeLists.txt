fixopt_add_tool(fixopt-vliw DEPENDS VLIW Plugin)
target_compile_definitions(fixopt-vliw PRIVATE FIXOPT_LLVM_BIN="${LLVM_TOOLS_BINARY_DIR}")
