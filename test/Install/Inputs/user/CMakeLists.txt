# A user's project: the kernel with and without the plugin, the example analysis,
# and a program on the solver library.
cmake_minimum_required(VERSION 3.21)
project(User C CXX)

if(FIXOPT_URL)
  include(FetchContent)
  FetchContent_Declare(FixOpt GIT_REPOSITORY ${FIXOPT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(FixOpt)
else()
  find_package(FixOpt 0.1 REQUIRED)
endif()

add_executable(plain kernel.c)
add_executable(boosted kernel.c)
target_link_libraries(boosted PRIVATE FixOpt::Plugin)
target_compile_options(boosted PRIVATE -Rpass=fixopt-loop-nest)

add_executable(linked split-stream.c split-stream/stream.c)
target_link_libraries(linked PRIVATE FixOpt::Plugin)
target_compile_options(linked PRIVATE -flto)
target_link_options(linked PRIVATE -flto LINKER:--opt-remarks-filename,linked.yaml)

add_executable(graph graph.cpp)
target_link_libraries(graph PRIVATE FixOpt::Solver)

add_subdirectory(signs)
