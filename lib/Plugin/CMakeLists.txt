fixopt_add_layer(Plugin DEPENDS Transform VLIW)

# The loadable module is all of this layer, around its one entry point.
add_library(FixOpt MODULE $<TARGET_OBJECTS:FixOptPlugin>)
set_target_properties(FixOpt PROPERTIES PREFIX "" LINKER_LANGUAGE CXX)
target_link_libraries(FixOpt PRIVATE FixOptPlugin)
target_link_options(FixOpt PRIVATE LINKER:--no-undefined LINKER:-Bsymbolic-functions)
