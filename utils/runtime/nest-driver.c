// The start of every program of utils/nesttest. It runs each random nest with
// several sizes and memory layouts, and prints one hash for each seed.
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#pragma clang optimize off

// Stray stores change these cells, unless a sanitiser is there to catch them.
enum { GuardCells = __has_feature(address_sanitizer) ? 0 : 8 };
enum { MaxBlocks = 16, SecondsPerSeed = 10 };

// An element that may start at any byte of an array of unsigned.
typedef unsigned Unaligned __attribute__((aligned(1), may_alias));

// An array of doubles or of unsigned. Only a global comes with its address.
struct Region {
  size_t CellBytes;
  long Cells;
  char *Start;
};

struct Case {
  unsigned long Seed;
  void (*Run)(int N, int M, int Stride, int Flag);
};

static struct Region Blocks[MaxBlocks];
static int BlockCount, Overlapping;
static uint64_t Hash, RandomState;

static long below(long Limit) {
  RandomState = RandomState * 6364136223846793005u + 1442695040888963407u;
  return (long)(RandomState >> 33) % Limit;
}

static long atLeastOne(long Cells) { return Cells < 1 ? 1 : Cells; }

void noteInteger(uint64_t Value) {
  Hash = (Hash ^ Hash >> 29 ^ Value) * 0x9e3779b97f4a7c15u;
}

void noteDouble(double Value) {
  // The generator keeps every double within this range, so none becomes a NaN.
  if (!(Value >= -1 && Value <= 1))
    abort();
  uint64_t Bits;
  memcpy(&Bits, &Value, sizeof Bits);
  noteInteger(Bits);
}

// Fills a block, and remembers to hash it.
static void addBlock(struct Region Block) {
  Blocks[BlockCount++] = Block;
  for (long I = 0; I < Block.Cells; I++)
    if (Block.CellBytes == sizeof(double))
      ((double *)Block.Start)[I] = (double)below(999983) / 999983 - 0.5;
    else
      ((unsigned *)Block.Start)[I] = below(1L << 31) * 3;
}

static char *allocate(size_t CellBytes, long Cells) {
  Cells += 2L * GuardCells;
  char *Start = malloc(CellBytes * Cells);
  addBlock((struct Region){CellBytes, Cells, Start});
  return Start + CellBytes * GuardCells;
}

// Where Next starts, counted from Last's start: at it, near it, anywhere in
// it, or so that the two share just one cell.
static long overlapOffset(const struct Region *Last,
                          const struct Region *Next) {
  long Offsets[] = {0, below(7) - 3, below(Last->Cells), Last->Cells - 1,
                    1 - Next->Cells};
  return Offsets[below(5)];
}

// Puts Next into Last's memory, or both into one new block.
static void placeTogether(struct Region *Last, struct Region *Next) {
  size_t CellBytes = Next->CellBytes;
  if (Last->Start) {
    long Room = Last->Cells - Next->Cells;
    if (Room >= 0)
      Next->Start = Last->Start + CellBytes * below(Room < 3 ? Room + 1 : 4);
    return;
  }
  long Offset = overlapOffset(Last, Next);
  long LastAt = Offset < 0 ? -Offset : 0, NextAt = LastAt + Offset;
  long LastEnd = LastAt + Last->Cells, NextEnd = NextAt + Next->Cells;
  char *Start = allocate(CellBytes, LastEnd > NextEnd ? LastEnd : NextEnd);
  Last->Start = Start + CellBytes * LastAt;
  Next->Start = Start + CellBytes * NextAt;
}

static void layOut(struct Region *Regions, int Count, int MayOverlap) {
  for (int I = 0; I < Count; I++)
    if (Regions[I].Start)
      addBlock(Regions[I]);
  for (int Tries = 0; Overlapping && MayOverlap && Tries < Count; Tries++) {
    struct Region *Last = &Regions[below(Count)];
    struct Region *Next = &Regions[below(Count)];
    if (Last != Next && !Next->Start && Last->CellBytes == Next->CellBytes)
      placeTogether(Last, Next);
  }
  for (int I = 0; I < Count; I++)
    if (!Regions[I].Start)
      Regions[I].Start = allocate(Regions[I].CellBytes, Regions[I].Cells);
}

static void hashBlocks(void) {
  for (int B = 0; B < BlockCount; B++)
    for (long I = 0; I < Blocks[B].Cells; I++)
      if (Blocks[B].CellBytes == sizeof(double))
        noteDouble(((double *)Blocks[B].Start)[I]);
      else
        noteInteger(((unsigned *)Blocks[B].Start)[I]);
  BlockCount = 0;
}

static void runCase(const struct Case *Case) {
  // No size may pass the generator's MAX_SIZE. A stride below the sizes makes
  // flat subscripts leave their row.
  static const struct {
    int N, M, Stride, Overlapping;
  } Runs[] = {{0, 0, 1, 0},   {0, 5, 9, 0},    {6, 0, 9, 0},  {1, 1, 4, 0},
              {2, 3, 8, 0},   {20, 17, 45, 0}, {8, 8, 8, 0},  {7, 13, 30, 0},
              {9, 6, 3, 0},   {5, 5, 0, 0},    {6, 6, 7, 0},  {11, 10, 10, 0},
              {2, 2, 2, 1},   {4, 5, 12, 1},   {7, 7, 7, 1},  {9, 4, 2, 1},
              {6, 11, 25, 1}, {12, 9, 13, 1},  {8, 8, 20, 1}, {5, 3, 5, 1}};
  RandomState = Case->Seed;
  for (size_t R = 0; R < sizeof Runs / sizeof *Runs; R++) {
    Overlapping = Runs[R].Overlapping;
    Case->Run(Runs[R].N, Runs[R].M, Runs[R].Stride, (int)below(3));
    hashBlocks();
  }
}

// Each seed has a process of its own, so that a crash spoils no other.
static int runCases(const struct Case *Cases, int Count) {
  for (int I = 0; I < Count; I++) {
    if (fork() == 0) {
      alarm(SecondsPerSeed);
      runCase(&Cases[I]);
      dprintf(STDOUT_FILENO, "%lu hash %016llx\n", Cases[I].Seed,
              (unsigned long long)Hash);
      _exit(0);
    }
    int Status = -1;
    wait(&Status);
    if (Status)
      dprintf(STDOUT_FILENO, "%lu wait status %d\n", Cases[I].Seed, Status);
  }
  return 0;
}

#pragma clang optimize on
