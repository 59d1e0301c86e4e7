fixopt_add_layer(Functional DEPENDS Solver
  PRECOMPILE deque map set fixopt/Support/LLVM.h)

# The prelude is compiled in as string literals.
set(prelude "")
foreach(module Stdlib List String Tree Rule)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Prelude/${module}.ml)
  file(READ Prelude/${module}.ml source)
  string(APPEND prelude "{\"${module}\", R\"prelude(${source})prelude\"},\n")
endforeach()
file(CONFIGURE OUTPUT Prelude.inc CONTENT "@prelude@" @ONLY)
target_include_directories(FixOptFunctional PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
