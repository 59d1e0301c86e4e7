fixopt_add_tool(fixopt-presburger DEPENDS Presburger)
