fixopt_add_layer(Horn DEPENDS Solver PRECOMPILE fixopt/Support/LLVM.h)
target_include_directories(FixOptHorn PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
