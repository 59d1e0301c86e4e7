# Finds LLVM, and stops unless it is the one major version that we support.
set(FIXOPT_LLVM_MAJOR 22)

if(NOT LLVM_DIR)
  find_program(FIXOPT_LLVM_CONFIG NAMES llvm-config-${FIXOPT_LLVM_MAJOR} llvm-config)
  if(FIXOPT_LLVM_CONFIG)
    execute_process(COMMAND ${FIXOPT_LLVM_CONFIG} --cmakedir
      OUTPUT_VARIABLE llvm_hint OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
endif()
find_package(LLVM CONFIG QUIET HINTS ${llvm_hint})

if(NOT LLVM_FOUND OR NOT LLVM_VERSION_MAJOR EQUAL FIXOPT_LLVM_MAJOR)
  set(found "none")
  if(LLVM_FOUND)
    set(found "${LLVM_PACKAGE_VERSION} in ${LLVM_DIR}")
  endif()
  # Otherwise the next configure would find the same wrong version.
  unset(LLVM_DIR CACHE)
  unset(FIXOPT_LLVM_CONFIG CACHE)
  message(FATAL_ERROR
    "fixopt needs LLVM ${FIXOPT_LLVM_MAJOR}, but found ${found}.\n"
    "Install llvm-${FIXOPT_LLVM_MAJOR}-dev, or set LLVM_DIR to its CMake folder.")
endif()
