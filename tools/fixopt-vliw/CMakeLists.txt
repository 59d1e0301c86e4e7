fixopt_add_tool(fixopt-vliw DEPENDS Driver VLIW Plugin)
