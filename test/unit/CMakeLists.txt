find_package(GTest REQUIRED)
configure_file(../lit.site.cfg.py.in lit.site.cfg.py @ONLY)

# One folder, and one executable, for each layer.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(layer ${entries})
  if(TARGET FixOpt${layer})
    fixopt_add_unit_tests(${layer})
  endif()
endforeach()

# isl is the oracle of the Presburger library. Nothing else links it.
find_library(FIXOPT_ISL isl)
if(FIXOPT_ISL)
  target_link_libraries(PresburgerTests PRIVATE ${FIXOPT_ISL})
else()
  message(WARNING "isl was not found, so the tests that compare with it are left out")
  set_source_files_properties(Presburger/IslTest.cpp PROPERTIES HEADER_FILE_ONLY ON)
endif()
