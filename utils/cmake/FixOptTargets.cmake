# How layers, commands and unit tests are declared. Each takes every .cpp file
# below its folder.

add_library(FixOptBase INTERFACE)
target_include_directories(FixOptBase INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(FixOptBase SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_libraries(FixOptBase INTERFACE LLVM)

function(fixopt_add_subdirectories parent)
  file(GLOB lists CONFIGURE_DEPENDS ${parent}/*/CMakeLists.txt)
  foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()

function(fixopt_configure_target target)
  cmake_parse_arguments(ARG "" "" "DEPENDS;PRECOMPILE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  target_sources(${target} PRIVATE ${sources})
  list(TRANSFORM ARG_DEPENDS PREPEND FixOpt)
  target_link_libraries(${target} PUBLIC FixOptBase ${ARG_DEPENDS})
  # libstdc++ 12's stable_sort uses a function that it deprecates itself.
  target_compile_options(${target} PRIVATE -fno-exceptions
    -Wno-deprecated-declarations -fno-semantic-interposition -Wall -Wextra -Wno-unused-parameter
    -Wno-missing-field-initializers $<$<BOOL:${FIXOPT_WERROR}>:-Werror>)
  if(ARG_PRECOMPILE)
    list(TRANSFORM ARG_PRECOMPILE REPLACE ".+" "<\\0>")
    target_precompile_headers(${target} PRIVATE ${ARG_PRECOMPILE})
  endif()
endfunction()

# fixopt_add_layer(Name [DEPENDS layers...] [PRECOMPILE headers...])
function(fixopt_add_layer name)
  add_library(FixOpt${name} STATIC)
  add_library(FixOpt::${name} ALIAS FixOpt${name})
  fixopt_configure_target(FixOpt${name} ${ARGN})
endfunction()

# fixopt_add_tool(name [DEPENDS layers...])
function(fixopt_add_tool name)
  add_executable(${name})
  fixopt_configure_target(${name} ${ARGN})
endfunction()

# fixopt_add_unit_tests(Layer). The whole layer is linked, with only the layers
# it declares, so that a wrong dependency fails here.
function(fixopt_add_unit_tests layer)
  set(target ${layer}Tests)
  add_executable(${target})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -O1 -fno-exceptions
    -Wno-deprecated-declarations)
  target_precompile_headers(${target} PRIVATE <gtest/gtest.h>)
  target_link_libraries(${target} PRIVATE
    -Wl,--whole-archive FixOpt${layer} -Wl,--no-whole-archive GTest::gtest_main)
  set_target_properties(${target} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
