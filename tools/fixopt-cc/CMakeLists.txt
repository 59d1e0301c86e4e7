fixopt_add_tool(fixopt-cc DEPENDS Support)
target_compile_definitions(fixopt-cc PRIVATE FIXOPT_LLVM_BIN="${LLVM_TOOLS_BINARY_DIR}")

# One program under two names, as with clang itself.
add_custom_command(TARGET fixopt-cc POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E create_symlink fixopt-cc $<TARGET_FILE_DIR:fixopt-cc>/fixopt-c++
  VERBATIM)
