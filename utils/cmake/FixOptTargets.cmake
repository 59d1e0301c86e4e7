# How layers, commands and unit tests are declared. Each takes every .cpp file
# below its folder.

add_library(FixOptBase INTERFACE)
set_target_properties(FixOptBase PROPERTIES EXPORT_NAME Base)
target_compile_features(FixOptBase INTERFACE cxx_std_17)
target_include_directories(FixOptBase INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(FixOptBase INTERFACE FixOpt::LLVM)

# The installed package defines this anew, from the LLVM that it finds.
add_library(FixOpt::LLVM INTERFACE IMPORTED GLOBAL)
get_target_property(llvm_library LLVM LOCATION)
target_include_directories(FixOpt::LLVM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_libraries(FixOpt::LLVM INTERFACE ${llvm_library})

function(fixopt_add_subdirectories parent)
  file(GLOB lists CONFIGURE_DEPENDS ${parent}/*/CMakeLists.txt)
  foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()

function(fixopt_configure_target target)
  cmake_parse_arguments(ARG "SUPPORT_ONLY" "EXPORT_AS" "DEPENDS;PRECOMPILE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  target_sources(${target} PRIVATE ${sources})
  # Headers under lib/ are private: shared between layers, but not installed.
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/lib)
  list(TRANSFORM ARG_DEPENDS PREPEND FixOpt)
  target_link_libraries(${target} PUBLIC ${ARG_DEPENDS} FixOptBase)
  # libstdc++ 12's stable_sort uses a function that it deprecates itself.
  target_compile_options(${target} PRIVATE -fno-exceptions
    -Wno-deprecated-declarations -fno-semantic-interposition -Wall -Wextra -Wno-unused-parameter
    -Wno-missing-field-initializers $<$<BOOL:${FIXOPT_WERROR}>:-Werror>)
  if(ARG_SUPPORT_ONLY AND TARGET LLVMSupport)
    target_link_libraries(${target} PRIVATE FixOptSupport LLVMSupport LLVMDemangle)
    target_link_options(${target} PRIVATE LINKER:--as-needed)
  endif()
  if(ARG_PRECOMPILE)
    list(TRANSFORM ARG_PRECOMPILE REPLACE ".+" "<\\0>")
    target_precompile_headers(${target} PRIVATE ${ARG_PRECOMPILE})
  endif()
endfunction()

# fixopt_add_layer(Name [EXPORT_AS Name] [DEPENDS layers...] [PRECOMPILE headers...])
function(fixopt_add_layer name)
  cmake_parse_arguments(ARG "" "EXPORT_AS" "" ${ARGN})
  if(NOT ARG_EXPORT_AS)
    set(ARG_EXPORT_AS ${name})
  endif()
  add_library(FixOpt${name} STATIC)
  add_library(FixOpt::${ARG_EXPORT_AS} ALIAS FixOpt${name})
  set_target_properties(FixOpt${name} PROPERTIES EXPORT_NAME ${ARG_EXPORT_AS})
  set_property(GLOBAL APPEND PROPERTY FIXOPT_LIBRARIES FixOpt${name})
  fixopt_configure_target(FixOpt${name} ${ARGN})
endfunction()

# fixopt_add_tool(name [DEPENDS layers...] [SUPPORT_ONLY]). SUPPORT_ONLY links
# LLVM's Support statically, since loading all of LLVM is slower than most runs.
function(fixopt_add_tool name)
  add_executable(${name})
  set_property(GLOBAL APPEND PROPERTY FIXOPT_TOOLS ${name})
  fixopt_configure_target(${name} ${ARGN})
endfunction()

# fixopt_add_unit_tests(Layer). The whole layer is linked, with only the layers
# it declares, so that a wrong dependency fails here.
function(fixopt_add_unit_tests layer)
  set(target ${layer}Tests)
  add_executable(${target})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}
    ${PROJECT_SOURCE_DIR}/lib)
  target_compile_options(${target} PRIVATE -O1 -fno-exceptions
    -Wno-deprecated-declarations)
  target_precompile_headers(${target} PRIVATE <gtest/gtest.h>)
  target_link_libraries(${target} PRIVATE
    -Wl,--whole-archive FixOpt${layer} -Wl,--no-whole-archive GTest::gtest_main)
  set_target_properties(${target} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
