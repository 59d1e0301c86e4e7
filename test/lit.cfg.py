"""The lit suite. docs/testing.md describes the substitutions."""
import os
import shlex
import sys

import lit.formats

config, lit_config = globals()["config"], globals()["lit_config"]
config.name = "fixopt"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".ll", ".c", ".cpp", ".test"]
config.excludes = ["Inputs", "unit", "programs", "fuzz"]
# These take minutes each, or need root: utils/check --param release
if "release" not in lit_config.params:
    config.excludes.append("Release")
# Two runs of ninja in one folder would spoil each other's logs.
lit_config.parallelism_groups["runs-ninja"] = 1
config.test_source_root = os.path.dirname(__file__)


def with_sanitizer_runtime(folder):
    """LLVM's programs, of which those that load the plugin preload the runtime."""
    os.makedirs(folder, exist_ok=True)
    for name in os.listdir(config.llvm_bin):
        original, path = os.path.join(config.llvm_bin, name), os.path.join(folder, name)
        if os.path.lexists(path):
            continue
        if name not in ("clang", "clang++", "clang-22", "opt"):
            os.symlink(original, path)
            continue
        with open(path, "w") as script:
            print("#!/bin/sh", f"export LD_PRELOAD={config.sanitizer_runtime}",
                  "export ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0",
                  f'exec {original} "$@"', sep="\n", file=script)
        os.chmod(path, 0o755)
    return folder


if config.sanitizer_runtime:
    config.available_features.add("sanitized")
    config.llvm_bin = with_sanitizer_runtime(os.path.join(config.fixopt_build, "llvm"))
    # LLVM's library shares allocators with its headers, but poisons nothing, and
    # it sets up a signal stack of its own.
    config.environment.update(
        ASAN_OPTIONS="allow_user_poisoning=0:use_sigaltstack=0",
        FIXOPT_LLVM_BIN=config.llvm_bin,
        FIXOPT_CLANG=os.path.join(config.llvm_bin, "clang"))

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
