fixopt_add_tool(fixopt-horn DEPENDS Horn Solver SUPPORT_ONLY)
