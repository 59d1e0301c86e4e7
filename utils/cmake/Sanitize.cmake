# The runtime is shared, so that it can be preloaded into clang, opt and lld.
execute_process(
  COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so
  OUTPUT_VARIABLE FIXOPT_SANITIZER_RUNTIME OUTPUT_STRIP_TRAILING_WHITESPACE)
get_filename_component(CMAKE_BUILD_RPATH ${FIXOPT_SANITIZER_RUNTIME} DIRECTORY)

set(CMAKE_CXX_FLAGS_RELEASE "-O1")
set(sanitizers -fsanitize=address,undefined -fno-sanitize=vptr,function
  -fno-sanitize-recover=all)
add_compile_options(${sanitizers})
add_link_options(${sanitizers} -shared-libasan)

# Only what the fuzzers run pays for their coverage.
set(FIXOPT_FUZZED FixOptSupport FixOptSolver FixOptVLIW FixOptFunctional FixOptHorn fuzz-SmtLib)
add_compile_options(
  "$<$<IN_LIST:$<TARGET_PROPERTY:NAME>,${FIXOPT_FUZZED}>:-fsanitize=fuzzer-no-link>")
