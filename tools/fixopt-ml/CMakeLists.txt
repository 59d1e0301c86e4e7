find_path(FIXOPT_GC_INCLUDE gc/gc_inline.h)
if(NOT FIXOPT_GC_INCLUDE)
  message(WARNING "fixopt-ml is not built: it needs Boehm's collector (libgc-dev)")
  return()
endif()

fixopt_add_tool(fixopt-ml DEPENDS Driver Functional Plugin)

set(runtime ${CMAKE_CURRENT_BINARY_DIR}/Runtime.o)
add_custom_command(OUTPUT ${runtime}
  COMMAND ${CMAKE_C_COMPILER} -O2 -fPIE -Wall -Wextra -c -o ${runtime}
    -I${PROJECT_SOURCE_DIR}/include -idirafter ${FIXOPT_GC_INCLUDE}
    ${CMAKE_CURRENT_SOURCE_DIR}/Runtime.c
  DEPENDS Runtime.c ${PROJECT_SOURCE_DIR}/include/fixopt/Functional/Representation.h
  VERBATIM)
target_sources(fixopt-ml PRIVATE EmbeddedRuntime.c)
set_source_files_properties(EmbeddedRuntime.c PROPERTIES
  COMPILE_DEFINITIONS FIXOPT_ML_RUNTIME="${runtime}" OBJECT_DEPENDS ${runtime})
