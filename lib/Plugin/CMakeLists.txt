fixopt_add_layer(Plugin EXPORT_AS Pipelines DEPENDS Transform VLIW)

# FixOpt.so is this layer and all below it. Users' own plugins link it, and so
# share its options and analyses when both are loaded.
add_library(FixOpt SHARED $<TARGET_OBJECTS:FixOptPlugin>)
add_library(FixOpt::Shared ALIAS FixOpt)
set_target_properties(FixOpt PROPERTIES PREFIX "" LINKER_LANGUAGE CXX EXPORT_NAME Shared)
foreach(layer Transform VLIW Analysis Presburger Solver Support)
  target_sources(FixOpt PRIVATE $<TARGET_OBJECTS:FixOpt${layer}>)
endforeach()
target_link_libraries(FixOpt PUBLIC FixOptBase)
target_link_options(FixOpt PRIVATE LINKER:-Bsymbolic-functions)
