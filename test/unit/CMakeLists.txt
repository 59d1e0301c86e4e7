find_package(GTest REQUIRED)
configure_file(../lit.site.cfg.py.in lit.site.cfg.py @ONLY)

# One folder, and one executable, for each layer.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(layer ${entries})
  if(TARGET FixOpt${layer})
    fixopt_add_unit_tests(${layer})
  endif()
endforeach()
