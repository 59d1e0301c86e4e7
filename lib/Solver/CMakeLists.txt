fixopt_add_layer(Solver DEPENDS Support)
