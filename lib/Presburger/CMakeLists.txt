fixopt_add_layer(Presburger DEPENDS Support)
