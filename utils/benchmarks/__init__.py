"""One module for each benchmark of utils/bench, with main(arguments)."""
