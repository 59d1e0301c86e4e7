// What every compiled program is linked with: its stack, its memory, output,
// strings and structural comparison.
#include "fixopt/Functional/Representation.h"

#include <errno.h>
#include <gc/gc.h>
#include <gc/gc_inline.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

typedef int64_t Value;

Value fixopt_ml_main(void);
Value fixopt_ml_force(Value Thunk);
extern const int64_t fixopt_ml_counting;
/// The linker's names for the bounds of the program's own variables.
extern char __data_start[], _end[];

void *fixopt_ml_free[MLFreeLists];
int64_t fixopt_ml_counts[MLCounters];

enum {
  Mebibyte = 1 << 20,
  GuardBytes = Mebibyte,
  BufferBytes = 1 << 16,
  InitialHeapBytes = 4 * Mebibyte
};

static char *StackGuard;
/// Not static data, which the collector would search.
static char *Buffer;
static size_t Buffered;

static int writeAll(int File, const char *Bytes, size_t Length) {
  while (Length) {
    ssize_t Written = write(File, Bytes, Length);
    if (Written < 0 && errno != EINTR)
      return 0;
    if (Written > 0) {
      Bytes += Written;
      Length -= Written;
    }
  }
  return 1;
}

static void complain(const char *Text) {
  writeAll(STDERR_FILENO, Text, strlen(Text));
}

static void reportAllocations(void) {
  const int64_t *Counts = fixopt_ml_counts;
  if (fixopt_ml_counting)
    fprintf(stderr,
            "list cells: %ld\ntuples: %ld\nother data: %ld\nclosures: %ld\n"
            "thunks: %ld\nstrings: %ld\n",
            Counts[MLListCells], Counts[MLTuples], Counts[MLOtherData],
            Counts[MLClosures], Counts[MLThunks], Counts[MLStrings]);
}

static _Noreturn void fail(const char *Exception, size_t Length) {
  writeAll(STDOUT_FILENO, Buffer, Buffered);
  complain("Fatal error: exception ");
  writeAll(STDERR_FILENO, Exception, Length);
  complain("\n");
  reportAllocations();
  _exit(2);
}

static _Noreturn void failWith(const char *Exception) {
  fail(Exception, strlen(Exception));
}

static Value *wordsOf(Value Object) {
  return (Value *)(Object & ~(Value)MLKindMask);
}
static size_t lengthOf(Value String) { return wordsOf(String)[0]; }
static char *bytesOf(Value String) { return (char *)(wordsOf(String) + 1); }

Value fixopt_ml_raise(Value Exception) {
  fail(bytesOf(Exception), lengthOf(Exception));
}

static Value checked(void *Memory) {
  if (!Memory)
    failWith("Out_of_memory");
  return (Value)Memory;
}

Value fixopt_ml_refill(int64_t Granules) {
  GC_generic_malloc_many(Granules * MLGranuleBytes, GC_I_NORMAL,
                         &fixopt_ml_free[Granules]);
  return checked(fixopt_ml_free[Granules]);
}

Value fixopt_ml_allocate(int64_t Granules) {
  return checked(GC_malloc(Granules * MLGranuleBytes));
}

static Value join(const char *Front, size_t FrontLength, const char *Back,
                  size_t BackLength) {
  ++fixopt_ml_counts[MLStrings];
  size_t Length = FrontLength + BackLength;
  Value String = checked(GC_malloc_atomic(sizeof(Value) + Length)) + MLString;
  wordsOf(String)[0] = Length;
  memcpy(bytesOf(String), Front, FrontLength);
  memcpy(bytesOf(String) + FrontLength, Back, BackLength);
  return String;
}

Value fixopt_ml_concat(Value Front, Value Back) {
  return join(bytesOf(Front), lengthOf(Front), bytesOf(Back), lengthOf(Back));
}

/// Writes backwards from \p End, and returns the start.
static char *formatInteger(Value Integer, char *End) {
  uint64_t Rest = llabs(Integer >> 1);
  do
    *--End = (char)('0' + Rest % 10);
  while (Rest /= 10);
  if (Integer < 0)
    *--End = '-';
  return End;
}

Value fixopt_ml_string_of_int(Value Integer) {
  char Digits[24], *End = Digits + sizeof Digits;
  const char *Start = formatInteger(Integer, End);
  return join(Start, End - Start, "", 0);
}

Value fixopt_ml_flush(Value Unit) {
  size_t Length = Buffered;
  Buffered = 0;
  if (!writeAll(STDOUT_FILENO, Buffer, Length)) {
    char Exception[200];
    snprintf(Exception, sizeof Exception, "Sys_error(\"%s\")", strerror(errno));
    failWith(Exception);
  }
  return Unit;
}

static Value print(const char *Bytes, size_t Length) {
  while (Length) {
    if (Buffered == BufferBytes)
      fixopt_ml_flush(0);
    size_t Room = BufferBytes - Buffered, Part = Length < Room ? Length : Room;
    memcpy(Buffer + Buffered, Bytes, Part);
    Buffered += Part;
    Bytes += Part;
    Length -= Part;
  }
  return 0;
}

Value fixopt_ml_print_string(Value String) {
  return print(bytesOf(String), lengthOf(String));
}

Value fixopt_ml_print_int(Value Integer) {
  char Digits[24], *End = Digits + sizeof Digits;
  const char *Start = formatInteger(Integer, End);
  return print(Start, End - Start);
}

Value fixopt_ml_print_char(Value Code) {
  char Byte = (char)(Code >> 1);
  return print(&Byte, 1);
}

static int sign(int64_t A, int64_t B) { return (A > B) - (A < B); }

static inline int compareStrings(Value A, Value B) {
  if (A == B)
    return 0;
  size_t Left = lengthOf(A), Right = lengthOf(B);
  size_t Common = Left < Right ? Left : Right;
  const unsigned char *First = (unsigned char *)bytesOf(A),
                      *Second = (unsigned char *)bytesOf(B);
  // Most strings differ at once, and the call would cost more than the rest.
  int Sign = !Common             ? 0
             : *First != *Second ? *First - *Second
                                 : memcmp(First, Second, Common);
  return Sign ? sign(Sign, 0) : sign(Left, Right);
}

static Value forced(Value Any) {
  return (Any & MLKindMask) == MLThunk ? fixopt_ml_force(Any) : Any;
}

/// Both values have one type. Integers come before objects.
static int compare(Value A, Value B, int TrustIdentity) {
  for (;;) {
    A = forced(A);
    B = forced(B);
    if (!(A & B & 1))
      return (A | B) & 1 ? sign(A & 1, B & 1) : sign(A, B);
    if (TrustIdentity && A == B)
      return 0;
    int64_t Kind = A & MLKindMask, Fields = (Kind + 1) / 2;
    if (Kind == MLString)
      return compareStrings(A, B);
    if (Kind == MLClosure)
      failWith("Invalid_argument(\"compare: functional value\")");
    const Value *Left = wordsOf(A), *Right = wordsOf(B);
    if (Kind == MLTagged) {
      if (*Left != *Right)
        return sign((uint32_t)*Left, (uint32_t)*Right);
      Fields = *Left >> MLHeaderShift;
      ++Left;
      ++Right;
    }
    for (; --Fields; ++Left, ++Right) {
      int Sign = (*Left | *Right) & 1 ? compare(*Left, *Right, TrustIdentity)
                                      : sign(*Left, *Right);
      if (Sign)
        return Sign;
    }
    A = *Left;
    B = *Right;
  }
}

static inline Value compareValues(Value A, Value B, int TrustIdentity) {
  int AreStrings = (A & MLKindMask) == MLString && (B & MLKindMask) == MLString;
  return 2 * (AreStrings ? compareStrings(A, B) : compare(A, B, TrustIdentity));
}

Value fixopt_ml_order(Value A, Value B) { return compareValues(A, B, 0); }
Value fixopt_ml_compare(Value A, Value B) { return compareValues(A, B, 1); }

static void onFault(int Signal, siginfo_t *Fault, void *Context) {
  (void)Context;
  if ((uintptr_t)Fault->si_addr - (uintptr_t)StackGuard < GuardBytes)
    failWith("Stack_overflow");
  signal(Signal, SIG_DFL);
}

static void catchStackOverflow(void) {
  stack_t Spare = {.ss_sp = (void *)checked(malloc(BufferBytes)),
                   .ss_size = BufferBytes};
  struct sigaction Action = {.sa_sigaction = onFault,
                             .sa_flags = SA_SIGINFO | SA_ONSTACK};
  sigaltstack(&Spare, NULL);
  sigaction(SIGSEGV, &Action, NULL);
}

static void startCollector(void) {
  // Otherwise each object would be a byte longer, and a list cell twice as big.
  // Pointers on the stack may still point anywhere inside an object.
  GC_set_all_interior_pointers(0);
  GC_set_warn_proc(GC_ignore_warn_proc);
  GC_set_free_space_divisor(1);
  // The libraries' data holds no values, only words that might pass for some.
  GC_set_no_dls(1);
  GC_INIT();
  GC_add_roots(__data_start, _end);
  for (int Kind = 1; Kind <= MLKindMask; Kind += 2)
    GC_register_displacement(Kind);
  GC_expand_hp(InitialHeapBytes);
}

static void runProgram(void) {
  startCollector();
  fixopt_ml_main();
  fixopt_ml_flush(0);
  reportAllocations();
  _exit(0);
}

static size_t stackBytes(void) {
  const char *Setting = getenv("FIXOPT_ML_STACK_MIB");
  if (!Setting)
    return (size_t)MLDefaultStackMebibytes * Mebibyte;
  char *End;
  long Mebibytes = strtol(Setting, &End, 10);
  if (*End || Mebibytes < 1 || Mebibytes > Mebibyte) {
    complain("FIXOPT_ML_STACK_MIB must be a number from 1 to 1048576\n");
    exit(2);
  }
  return (size_t)Mebibytes * Mebibyte;
}

int main(void) {
  Buffer = (char *)checked(malloc(BufferBytes));
  size_t Size = GuardBytes + stackBytes();
  StackGuard = mmap(NULL, Size, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (StackGuard == MAP_FAILED || mprotect(StackGuard, GuardBytes, PROT_NONE))
    failWith("Out_of_memory");
  catchStackOverflow();
  struct GC_stack_base Bottom = {.mem_base = StackGuard + Size};
  GC_set_stackbottom(NULL, &Bottom);

  ucontext_t Program;
  getcontext(&Program);
  Program.uc_stack = (stack_t){.ss_sp = StackGuard, .ss_size = Size};
  makecontext(&Program, runProgram, 0);
  return setcontext(&Program);
}
