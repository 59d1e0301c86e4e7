fixopt_add_tool(fixopt-horn DEPENDS Horn)

# It needs nothing else of LLVM, and loading the whole shared library takes
# longer than most analyses.
if(TARGET LLVMSupport)
  target_link_libraries(fixopt-horn PRIVATE
    FixOptSolver FixOptSupport LLVMSupport LLVMDemangle)
  target_link_options(fixopt-horn PRIVATE LINKER:--as-needed)
endif()
