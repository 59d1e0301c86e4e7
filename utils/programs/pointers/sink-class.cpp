// A class that owns its buffer, with a member function that is not inlined.
#include <cstdint>
#include <cstdio>

class Sink {
public:
  explicit Sink(size_t Capacity, uint8_t Mask) : Bytes(new uint8_t[Capacity]), Mask(Mask) {}
  ~Sink() { delete[] Bytes; }
  __attribute__((noinline)) void write(const uint8_t *From, size_t Count) {
    while (Count--)
      Bytes[Size++] = *From++ & Mask;
  }
  uint8_t take(size_t At) {
    Size = 0;
    return Bytes[At];
  }

private:
  uint8_t *Bytes;
  size_t Size = 0;
  uint8_t Mask;
};

static uint8_t Input[5000];

int main(int Argc, char **) {
  Sink Out(sizeof Input, 0x7e + Argc);
  unsigned Sum = 0;
  for (unsigned Round = 0; Round < 20000; ++Round) {
    Input[Round * 11 % sizeof Input] += Round + Sum;
    Out.write(Input, sizeof Input - Argc);
    Sum = Sum * 31 + Out.take(Round % 4000);
  }
  std::printf("%u\n", Sum);
}
