# FixOpt::Plugin: what links it is compiled, and linked, with the plugin. Its
# flags depend on the user's compiler, so it is defined here and not exported.

function(fixopt_add_plugin_target)
  add_library(FixOpt::Plugin INTERFACE IMPORTED GLOBAL)
  get_target_property(built FixOpt::Shared ALIASED_TARGET)
  if(built)
    # On a library itself, only linking would wait.
    add_custom_target(FixOptPluginIsBuilt)
    add_dependencies(FixOptPluginIsBuilt ${built})
    add_dependencies(FixOpt::Plugin FixOptPluginIsBuilt)
  endif()
  set(plugin "$<TARGET_FILE:FixOpt::Shared>")

  foreach(language C CXX)
    if(CMAKE_${language}_COMPILER_ID STREQUAL "Clang" AND
       CMAKE_${language}_COMPILER_VERSION MATCHES "^${FIXOPT_LLVM_MAJOR}\\.")
      # ccache hashes the file behind -fplugin, but not behind -fpass-plugin.
      set(flags "-fpass-plugin=${plugin};-fplugin=${plugin}")
    else()
      set(flags "-include${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WrongCompiler.h")
    endif()
    target_compile_options(FixOpt::Plugin INTERFACE
      "$<$<COMPILE_LANGUAGE:${language}>:${flags}>")
  endforeach()

  # Only lld loads pass plugins, and only link-time optimisation needs that.
  string(REGEX MATCH "-flto" in_flags "${CMAKE_C_FLAGS} ${CMAKE_CXX_FLAGS}")
  string(CONCAT optimizes_at_link_time "$<OR:$<BOOL:${in_flags}>,"
    "$<BOOL:$<TARGET_PROPERTY:INTERPROCEDURAL_OPTIMIZATION>>,"
    "$<BOOL:$<TARGET_PROPERTY:INTERPROCEDURAL_OPTIMIZATION_$<UPPER_CASE:$<CONFIG>>>>,"
    "$<BOOL:$<FILTER:$<TARGET_PROPERTY:COMPILE_OPTIONS>,INCLUDE,^-flto>>>")
  target_link_options(FixOpt::Plugin INTERFACE
    "$<${optimizes_at_link_time}:-fuse-ld=lld;-Wl,--load-pass-plugin=${plugin}>")
endfunction()
