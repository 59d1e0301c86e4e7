// pass-cost MODULE SECONDS PREPARATION PIPELINE...
//
// Prints the processor seconds and peak megabytes of reading the module, and
// then of each pipeline. Each runs in a process of its own, on the module as
// PREPARATION has left it.
#include "fixopt/Plugin/Plugin.h"

#include "llvm/IR/Module.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/IRReader/IRReader.h"
#include "llvm/Support/SourceMgr.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

static bool run(Module &M, StringRef Pipeline) {
  PassInstrumentationCallbacks Nobody;
  return !errorToBool(fixopt::runPipeline(M, nullptr, Pipeline, Nobody));
}

static void print(const rusage &Usage, int Status) {
  auto Seconds = [](timeval Time) {
    return double(Time.tv_sec) + double(Time.tv_usec) / 1e6;
  };
  outs() << Seconds(Usage.ru_utime) + Seconds(Usage.ru_stime) << ' '
         << Usage.ru_maxrss / 1024 << ' ' << Status << '\n';
  outs().flush();
}

int main(int Argc, char **Argv) {
  LLVMContext Context;
  SMDiagnostic Complaint;
  std::unique_ptr<Module> M =
      Argc > 3 ? parseIRFile(Argv[1], Complaint, Context) : nullptr;
  rusage Usage{};
  getrusage(RUSAGE_SELF, &Usage);
  rlim_t Seconds = 0;
  if (!M || StringRef(Argv[2]).getAsInteger(10, Seconds) || !run(*M, Argv[3]))
    return 1;
  print(Usage, 0);
  for (const char *Pipeline : ArrayRef(Argv + 4, Argv + Argc)) {
    if (fork() == 0) {
      const rlimit Time{Seconds, Seconds}, Space{8UL << 30, 8UL << 30};
      setrlimit(RLIMIT_CPU, &Time);
      setrlimit(RLIMIT_AS, &Space);
      _exit(!run(*M, Pipeline));
    }
    int Status = 0;
    wait4(-1, &Status, 0, &Usage);
    print(Usage, Status);
  }
  _exit(0);
}
