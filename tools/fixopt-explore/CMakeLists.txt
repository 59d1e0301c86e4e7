fixopt_add_tool(fixopt-explore DEPENDS Driver Plugin PRECOMPILE
  llvm/IR/DebugInfoMetadata.h llvm/IR/Module.h llvm/IR/PassManager.h llvm/Support/JSON.h)

# The page's files are compiled in as string literals; the scripts in this order.
function(embed output)
  set(text "")
  foreach(name ${ARGN})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/${name})
    file(READ page/${name} contents)
    string(APPEND text "R\"page(${contents})page\"\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} CONTENT "@text@" @ONLY)
endfunction()
embed(Html.inc index.html)
embed(Style.inc style.css)
embed(Script.inc base.js source.js graph.js facts.js flow.js solver.js passes.js
  pointers.js dependences.js schedule.js main.js)
target_include_directories(fixopt-explore PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
