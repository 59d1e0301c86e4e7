// What the fuzzers share: bytes arrive as a user's file would.
#ifndef FIXOPT_TEST_FUZZ_TARGET_H
#define FIXOPT_TEST_FUZZ_TARGET_H

#include "fixopt/Support/TextFile.h"

/// Each fuzzer defines this. A refusal is as good as a result.
static llvm::Error consume(fixopt::TextFile &File);

// NOLINTNEXTLINE(misc-definitions-in-headers, readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char *Bytes, size_t Size) {
  auto File = fixopt::TextFile::decode("input", {Bytes, Size});
  llvm::consumeError(File ? consume(*File) : File.takeError());
  return 0;
}

#endif
