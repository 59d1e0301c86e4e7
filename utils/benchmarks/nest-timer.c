// Runs one kernel of `utils/bench nests` in its two builds, on the same memory.
//
// usage: nest-timer SEED ROUNDS MILLISECONDS MOST-REPEATS SIZE... -- ARRAY...
//
// The builds are the functions clang_run_SEED and fixopt_run_SEED. Prints the
// checksum of each and then, unless ROUNDS is 0, its least seconds for one
// call. struct Array describes an ARRAY.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MaxArrays = 16, MaxSizes = 16 };

/// Its argument has the fields up to IsWritten, with commas between them.
struct Array {
  /// The global variable of this name, if there is one, holds the elements.
  char Name[32];
  /// The first letter of double, float, int or char.
  char Type;
  long Count;
  /// Integers are less than Limit, and other numbers between 1 and 2. All but
  /// Percent of a hundred are zero instead.
  long Limit, Percent;
  /// The length of a row, if the diagonal is to dominate it.
  long Dominant;
  /// The length of a row, if the kernel takes an array of pointers to rows.
  long Pointed;
  long IsWritten;
  char *Cells;
};

typedef void Build(void *const *Data, const int *Sizes);

static struct Array Arrays[MaxArrays];
static void *Data[MaxArrays];
static int Sizes[MaxSizes], ArrayCount;

static void require(int Holds, const char *Problem, const char *Detail) {
  if (Holds)
    return;
  fprintf(stderr, "nest-timer: error: %s: %s\n", Problem, Detail);
  exit(2);
}

static size_t elementSize(const struct Array *A) {
  return A->Type == 'd' ? 8 : A->Type == 'c' ? 1 : 4;
}

static void fill(const struct Array *A) {
  uint64_t State = 1 + (uint64_t)(A - Arrays);
  for (long I = 0; I < A->Count; ++I) {
    State = State * 6364136223846793005U + 1442695040888963407U;
    uint64_t Random = State >> 40;
    int IsSet = ((State >> 24 & 0xffff) * 100 >> 16) < (uint64_t)A->Percent;
    double Number = IsSet * (1 + (double)Random * 5.9e-8);
    int Whole = IsSet ? (int)(Random * A->Limit >> 24) + (A->Percent < 100) : 0;
    if (A->Dominant && I % (A->Dominant + 1) == 0)
      Number += 4.0 * (double)A->Dominant;
    if (A->Type == 'd')
      ((double *)A->Cells)[I] = Number;
    else if (A->Type == 'f')
      ((float *)A->Cells)[I] = (float)Number;
    else if (A->Type == 'i')
      ((int *)A->Cells)[I] = Whole;
    else
      A->Cells[I] = (char)Whole;
  }
}

static void addArray(const char *Text) {
  require(ArrayCount < MaxArrays, "too many arrays", Text);
  struct Array *A = &Arrays[ArrayCount];
  require(sscanf(Text, "%31[^,],%c,%ld,%ld,%ld,%ld,%ld,%ld", A->Name, &A->Type,
                 &A->Count, &A->Limit, &A->Percent, &A->Dominant, &A->Pointed,
                 &A->IsWritten) == 8,
          "not an array", Text);
  A->Cells = dlsym(RTLD_DEFAULT, A->Name);
  if (!A->Cells)
    A->Cells = malloc(A->Count * elementSize(A));
  require(A->Cells != NULL, "out of memory", Text);
  fill(A);
  Data[ArrayCount] = A->Cells;
  if (A->Pointed) {
    char **Rows = malloc(A->Count / A->Pointed * sizeof *Rows);
    require(Rows != NULL, "out of memory", Text);
    for (long Row = 0; Row < A->Count / A->Pointed; ++Row)
      Rows[Row] = A->Cells + Row * A->Pointed * elementSize(A);
    Data[ArrayCount] = Rows;
  }
  ++ArrayCount;
}

static void refill(void) {
  for (const struct Array *A = Arrays; A < Arrays + ArrayCount; ++A)
    if (A->IsWritten)
      fill(A);
}

static uint64_t checksum(void) {
  uint64_t Sum = 0;
  for (const struct Array *A = Arrays; A < Arrays + ArrayCount; ++A)
    for (size_t At = 0, Bytes = A->IsWritten * A->Count * elementSize(A);
         At < Bytes; At += 8) {
      uint64_t Word = 0;
      if (Bytes - At >= 8)
        memcpy(&Word, A->Cells + At, 8);
      else
        memcpy(&Word, A->Cells + At, Bytes - At);
      Sum = ((Sum << 5 | Sum >> 59) ^ Word) * 0x9e3779b97f4a7c15U;
    }
  return Sum;
}

/// Subnormal numbers, infinities and NaNs take other times than real data.
static void requireOrdinaryNumbers(void) {
  for (const struct Array *A = Arrays; A < Arrays + ArrayCount; ++A)
    if (A->IsWritten && (A->Type == 'd' || A->Type == 'f'))
      for (long I = 0; I < A->Count; ++I) {
        int Class = A->Type == 'd' ? fpclassify(((double *)A->Cells)[I])
                                   : fpclassify(((float *)A->Cells)[I]);
        require(Class == FP_NORMAL || Class == FP_ZERO,
                "the kernel leaves the range of its numbers", A->Name);
      }
}

static double now(void) {
  struct timespec Time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &Time);
  return (double)Time.tv_sec + (double)Time.tv_nsec * 1e-9;
}

static double secondsFor(Build *Run, long Repeats) {
  double Start = now();
  for (long Repeat = 0; Repeat < Repeats; ++Repeat)
    Run(Data, Sizes);
  return now() - Start;
}

/// A long kernel gets fewer rounds: it may take ten times what was asked for.
static void compare(Build *const Builds[2], int Rounds, double Sample,
                    long MostRepeats, double First) {
  long Repeats = 1;
  while (First < Sample / 2 && Repeats * 2 <= MostRepeats)
    First = secondsFor(Builds[0], Repeats *= 2);
  double Best[2] = {HUGE_VAL, HUGE_VAL}, End = now() + 20 * Rounds * Sample;
  for (int Round = 0; Round < Rounds && (Round < 2 || now() < End); ++Round)
    for (int Turn = 0; Turn < 2; ++Turn) {
      // Sums start again, so that integers do not overflow.
      if (Repeats > 16)
        refill();
      int Which = (Round + Turn) % 2;
      Best[Which] = fmin(Best[Which], secondsFor(Builds[Which], Repeats));
    }
  printf("%g %g\n", Best[0] / (double)Repeats, Best[1] / (double)Repeats);
}

int main(int Count, char **Words) {
  require(Count > 5, "too few arguments", "see the top of nest-timer.c");
  int Next = 5;
  for (; Next < Count && strcmp(Words[Next], "--") != 0; ++Next) {
    require(Next - 5 < MaxSizes, "too many sizes", Words[Next]);
    Sizes[Next - 5] = atoi(Words[Next]);
  }
  while (++Next < Count)
    addArray(Words[Next]);

  Build *Builds[2];
  uint64_t Sums[2];
  double First[2];
  for (int Which = 0; Which < 2; ++Which) {
    char Name[64];
    snprintf(Name, sizeof Name, "%s_run_%s", Which ? "fixopt" : "clang",
             Words[1]);
    Builds[Which] = (Build *)dlsym(RTLD_DEFAULT, Name);
    require(Builds[Which] != NULL, "no such function", Name);
    if (Which)
      refill();
    First[Which] = secondsFor(Builds[Which], 1);
    Sums[Which] = checksum();
    printf("%016llx\n", (unsigned long long)Sums[Which]);
    fflush(stdout);
  }
  if (Sums[0] == Sums[1] && atoi(Words[2]) > 0) {
    compare(Builds, atoi(Words[2]), atof(Words[3]) * 1e-3, atol(Words[4]),
            First[0]);
    requireOrdinaryNumbers();
  }
}
