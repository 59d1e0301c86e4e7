"""Runs the GoogleTest executables as lit tests."""
import lit.formats

config = globals()["config"]
config.name = "fixopt-unit"
config.suffixes = []
config.environment["ASAN_OPTIONS"] = "allow_user_poisoning=0:use_sigaltstack=0"
config.test_source_root = config.test_exec_root
config.test_format = lit.formats.GoogleTest(".", "Tests")
