// The library's array operators call the plain ones, which count.
// output: 45 10 10
#include <cstdio>
#include <cstdlib>
#include <new>
static long Made, Gone;
__attribute__((noinline)) void *operator new(std::size_t Size) { return ++Made, std::malloc(Size); }
__attribute__((noinline)) void operator delete(void *Block) noexcept { ++Gone, std::free(Block); }
__attribute__((noinline)) static int first(const int *Items, int Count) { return Items[Count - 10]; }
volatile int Ten = 10;
int main() {
  long MadeBefore = Made, GoneBefore = Gone;
  int Sum = 0;
  for (int I = 0, Count = Ten; I < Count; ++I) {
    int *Items = new int[3]{I};
    Sum += first(Items, Count);
    delete[] Items;
  }
  std::printf("%d %ld %ld\n", Sum, Made - MadeBefore, Gone - GoneBefore);
}
