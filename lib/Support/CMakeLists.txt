fixopt_add_layer(Support)
target_compile_definitions(FixOptSupport PRIVATE FIXOPT_VERSION="${PROJECT_VERSION}")
