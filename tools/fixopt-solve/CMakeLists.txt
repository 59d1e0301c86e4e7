fixopt_add_tool(fixopt-solve DEPENDS Solver)
