// The simulator's inner loop.
//
// A result is written at once, with the cycle from which it may be read. As an
// earlier read ends the run, nobody can tell that from a late write.
#include "Processor.h"

#include "fixopt/VLIW/Assembly.h"

#include <cmath>

using namespace llvm;

namespace fixopt::vliw {

static constexpr size_t MaxCallDepth = 1 << 23;

static float asFloat(uint64_t Bits) { return bit_cast<float>(uint32_t(Bits)); }
static double asDouble(uint64_t Bits) { return bit_cast<double>(Bits); }
static uint64_t bitsOf(float Value) { return bit_cast<uint32_t>(Value); }
static uint64_t bitsOf(double Value) { return bit_cast<uint64_t>(Value); }

static unsigned outcome(double X, double Y) {
  return X == Y ? 1 : X > Y ? 2 : X < Y ? 4 : 8;
}
static uint64_t toSigned(double X) {
  return std::fabs(X) < 0x1p63 ? int64_t(X) : INT64_MIN;
}
static uint64_t toUnsigned(double X) {
  return X >= 0x1p63 && X < 0x1p64 ? uint64_t(X) : toSigned(X);
}

#define ACTION(NAME, VARIANT, VALUE)                                           \
  case actionOf(Opcode::NAME, VARIANT):                                        \
    Result = (VALUE);                                                          \
    break;
#define ON_FLOATS(NAME, VALUE)                                                 \
  case actionOf(Opcode::NAME, 0): {                                            \
    [[maybe_unused]] float P = asFloat(X), Q = asFloat(Y);                     \
    Result = (VALUE);                                                          \
    break;                                                                     \
  }                                                                            \
  case actionOf(Opcode::NAME, 1): {                                            \
    [[maybe_unused]] double P = asDouble(X), Q = asDouble(Y);                  \
    Result = (VALUE);                                                          \
    break;                                                                     \
  }
#define DIVISION(NAME, VALUE)                                                  \
  case actionOf(Opcode::NAME):                                                 \
    if (!(Y << S.Shift))                                                       \
      return Sync(), fail("division by zero");                                 \
    Result = (VALUE);                                                          \
    break;
#define TEST(NAME, HOLDS)                                                      \
  ACTION(Compare, NAME, HOLDS)                                                 \
  case actionOf(Opcode::Branch, NAME):                                         \
    if (!(HOLDS))                                                              \
      continue;                                                                \
    Next = Steps + S.Extra;                                                    \
    if (Now > Limit)                                                           \
      return Sync(), OutOfCycles();                                            \
    continue;
#define ACCESS(VARIANT, TYPE)                                                  \
  case actionOf(Opcode::Load, VARIANT): {                                      \
    if (X + Y - GuestMemory::Start > Extent - sizeof(TYPE))                    \
      return Sync(), failAccess(X + Y, sizeof(TYPE));                          \
    TYPE Value;                                                                \
    std::memcpy(&Value, Base + (X + Y), sizeof(TYPE));                         \
    Result = Value;                                                            \
    break;                                                                     \
  }                                                                            \
  case actionOf(Opcode::Store, VARIANT): {                                     \
    if (Cells[S.C].Ready > Now)                                                \
      return Sync(), failRead(S);                                              \
    if (X + Y - GuestMemory::Start > Extent - sizeof(TYPE))                    \
      return Sync(), failAccess(X + Y, sizeof(TYPE));                          \
    if (S.Extra && Collides(S.Extra, X + Y, sizeof(TYPE)))                     \
      return Sync(), fail("hazard: two stores write the same byte");           \
    TYPE Value = Cells[S.C].Value;                                             \
    std::memcpy(Base + (X + Y), &Value, sizeof(TYPE));                         \
    continue;                                                                  \
  }

void Processor::execute(const Step *Next) {
  Cell *const Cells = Loaded.Cells.data();
  const Step *const Steps = Loaded.Steps.data();
  char *const Base = Memory.base();
  const uint64_t Limit = Options.MaxCycles;
  const size_t Depth = Returns.size();
  uint64_t Now = Totals.Cycles, Operations = Totals.Operations;
  uint64_t Extent = Memory.end() - GuestMemory::Start;

  auto OutOfCycles = [this] {
    fail("the run needs more than --max-cycles=" + Twine(Options.MaxCycles));
  };
  std::pair<uint64_t, uint64_t> Stored[Machine::MaxWidth + 1];
  auto Collides = [&Stored](unsigned Turn, uint64_t Address, uint64_t Size) {
    Stored[Turn] = {Address, Address + Size};
    for (unsigned Other = 1; Other < Turn; ++Other)
      if (Stored[Other].first < Address + Size &&
          Address < Stored[Other].second)
        return true;
    return false;
  };

  for (;;) {
    const Step &S = *Next++;
    auto Sync = [&] {
      Totals.Cycles = Now;
      Totals.Operations = Operations;
      Current = &S;
    };
    Now += S.Cycles;
    Operations += S.Operations;
    if (LLVM_UNLIKELY(std::max(Cells[S.A].Ready, Cells[S.B].Ready) > Now))
      return Sync(), failRead(S);
    const uint64_t X = Cells[S.A].Value, Y = Cells[S.B].Value;
    const int64_t SignedX = X, SignedY = Y;
    auto Low = [&S](uint64_t Value) { return Value << S.Shift >> S.Shift; };
    uint64_t Result;

    switch (S.Action) {
      ACTION(Move, 0, X)
      ACTION(Extend, 0, X)
      ACTION(Add, 0, X + Y)
      ACTION(Sub, 0, X - Y)
      ACTION(Mul, 0, X * Y)
      ACTION(MulHigh, 0, __uint128_t(Low(X)) * Low(Y) >> (64 - S.Shift))
      DIVISION(Div, SignedY == -1 ? -X : SignedX / SignedY)
      DIVISION(Rem, SignedY == -1 ? 0 : SignedX % SignedY)
      DIVISION(DivU, Low(X) / Low(Y))
      DIVISION(RemU, Low(X) % Low(Y))
      ACTION(And, 0, X & Y)
      ACTION(Or, 0, X | Y)
      ACTION(Xor, 0, X ^ Y)
      ACTION(Shl, 0, X << (Y & 63))
      ACTION(Shr, 0, Low(X) >> (Y & 63))
      ACTION(Sar, 0, SignedX >> (Y & 63))
      ACTION(Min, 0, SignedX < SignedY ? X : Y)
      ACTION(Max, 0, SignedX > SignedY ? X : Y)
      ACTION(MinU, 0, X < Y ? X : Y)
      ACTION(MaxU, 0, X > Y ? X : Y)
      ACTION(LeadingZeros, 0, countl_zero(Low(X)) - S.Shift)
      ACTION(TrailingZeros, 0, std::min(countr_zero(X), 64 - S.Shift))
      ACTION(CountOnes, 0, popcount(Low(X)))
      ACTION(ReverseBytes, 0, byteswap(X) >> S.Shift)
      ACTION(ReverseBits, 0, reverseBits(X) >> S.Shift)
      TEST(Eq, X == Y)
      TEST(Ne, X != Y)
      TEST(Lt, SignedX < SignedY)
      TEST(Ge, SignedX >= SignedY)
      TEST(Le, SignedX <= SignedY)
      TEST(Gt, SignedX > SignedY)
      TEST(LtU, X < Y)
      TEST(GeU, X >= Y)
      TEST(LeU, X <= Y)
      TEST(GtU, X > Y)
      ON_FLOATS(FAdd, bitsOf(P + Q))
      ON_FLOATS(FSub, bitsOf(P - Q))
      ON_FLOATS(FMul, bitsOf(P * Q))
      ON_FLOATS(FDiv, bitsOf(P / Q))
      ON_FLOATS(FSqrt, bitsOf(std::sqrt(P)))
      ON_FLOATS(FCompare, (outcome(P, Q) & S.Extra) != 0)
      ON_FLOATS(SignedToFloat, bitsOf(decltype(P)(SignedX)))
      ON_FLOATS(UnsignedToFloat, bitsOf(decltype(P)(X)))
      ON_FLOATS(FloatToSigned, toSigned(P))
      ON_FLOATS(FloatToUnsigned, toUnsigned(P))
      ACTION(FConvert, 0, bitsOf(float(asDouble(X))))
      ACTION(FConvert, 1, bitsOf(double(asFloat(X))))
      ACCESS(0, uint8_t)
      ACCESS(1, uint16_t)
      ACCESS(2, uint32_t)
      ACCESS(3, uint64_t)
    case actionOf(Opcode::Select):
      if (Cells[S.C].Ready > Now)
        return Sync(), failRead(S);
      Result = X ? Y : Cells[S.C].Value;
      break;
    case Idle:
      continue;
    case actionOf(Opcode::Jump):
      Next = Steps + S.Extra;
      if (Now > Limit)
        return Sync(), OutOfCycles();
      continue;
    case actionOf(Opcode::JumpTable):
      if (X >= Loaded.Tables[S.Extra])
        return Sync(), fail("the jump table has no entry " + Twine(SignedX));
      Next = Steps + Loaded.Tables[S.Extra + 1 + X];
      if (Now > Limit)
        return Sync(), OutOfCycles();
      continue;
    case actionOf(Opcode::Call):
      Sync();
      if (Now > Limit)
        return OutOfCycles();
      if (Returns.size() == MaxCallDepth)
        return fail("the stack of return addresses has overflowed");
      if (const Step *First = enter(X)) {
        Returns.push_back(Next);
        Next = First;
        continue;
      }
      if (HasStopped || (Resume && Returns.size() < Depth))
        return;
      if (Resume)
        Next = std::exchange(Resume, nullptr);
      Now = Totals.Cycles;
      Operations = Totals.Operations;
      Extent = Memory.end() - GuestMemory::Start;
      continue;
    case actionOf(Opcode::Return):
      Next = Returns.back();
      Returns.pop_back();
      continue;
    case Halt:
      Totals.Cycles = Now;
      Totals.Operations = Operations;
      return;
    case actionOf(Opcode::Trap):
      return Sync(), fail("trap: the program has reached unreachable code");
    default:
      llvm_unreachable("the decoder makes no other action");
    }

    Cell &Written = Cells[S.Result];
    if (LLVM_UNLIKELY(Written.Ready >= Now + S.Latency))
      return Sync(), fail("hazard: this write to " + registerName(S.Result) +
                          " does not arrive after the one before it");
    Written = {uint64_t(int64_t(Result << S.Shift) >> S.Shift),
               Now + S.Latency};
  }
}

} // namespace fixopt::vliw
