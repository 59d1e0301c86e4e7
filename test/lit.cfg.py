"""The lit suite. docs/testing.md describes the substitutions."""
import os
import shlex
import sys

import lit.formats

config = globals()["config"]
config.name = "fixopt"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".ll", ".c", ".cpp", ".test"]
config.excludes = ["Inputs", "unit", "programs", "fuzz"]
# These take minutes each, or need root: utils/check --param release
if "release" not in globals()["lit_config"].params:
    config.excludes.append("Release")
config.test_source_root = os.path.dirname(__file__)

config.environment["PATH"] = os.pathsep.join([
    os.path.join(config.fixopt_build, "bin"),
    config.llvm_bin,
    config.environment["PATH"],
])
config.environment["FIXOPT_BUILD"] = config.fixopt_build

plugin = shlex.quote(os.path.join(config.fixopt_build, "lib", "FixOpt.so"))
emit = "-S -emit-llvm -fno-discard-value-names -o -"
root = shlex.quote(config.fixopt_source)
config.substitutions += [
    ("%remarks",
     "%opt -disable-output -pass-remarks=fixopt -pass-remarks-missed=fixopt"),
    ("%opt", f"opt -load-pass-plugin={plugin} -fixopt-verify -verify-each"),
    ("%emit-O0", f"clang -O0 -g {emit}"),
    ("%emit", f"clang -O2 -Xclang -disable-llvm-passes {emit}"),
    ("%plugin", plugin),
    ("%execute", f"{root}/utils/difftest --modes="),
    ("%python", shlex.quote(sys.executable)),
    ("%root", root),
    ("%build", shlex.quote(config.fixopt_build)),
]
