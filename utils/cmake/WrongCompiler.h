/* FixOpt::Plugin includes this where the compiler could not load the plugin. */
#error "FixOpt::Plugin needs clang 22: set CMAKE_C_COMPILER=clang-22 and CMAKE_CXX_COMPILER=clang++-22"
