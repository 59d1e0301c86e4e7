// The host's mathematical library, and arithmetic that the machine lacks.
#include "Processor.h"

#include "llvm/ADT/APFloat.h"
#include "llvm/ADT/APSInt.h"
#include "llvm/ADT/StringSwitch.h"

#include <cerrno>
#include <cmath>
#include <complex>

using namespace llvm;

namespace fixopt::vliw {

template <class Result, class... Parameters>
static void adapt(Library &L, StringRef Name, Result (*Host)(Parameters...)) {
  auto Run = [](LibraryCall &C) {
    std::tuple<Parameters...> Arguments{C.next<Parameters>()...};
    errno = 0;
    Result Value = std::apply(
        reinterpret_cast<Result (*)(Parameters...)>(C.Host), Arguments);
    if (errno)
      C.Guest.store<int>(C.Guest.Errno, errno);
    C.give(Value);
  };
  L.Functions[Name] = {Run, reinterpret_cast<void (*)()>(Host)};
}

template <class T> static T powerOf(T Base, int Exponent) {
  T Result = 1;
  for (uint64_t Left = std::abs(int64_t(Exponent)); Left;
       Left /= 2, Base *= Base)
    Result *= Left % 2 ? Base : 1;
  return Exponent < 0 ? 1 / Result : Result;
}

/// Unlike fmin and fmax, it puts -0 below +0 and passes over any NaN.
template <class T, bool Greater> static T extremeNumber(T A, T B) {
  bool IsBelow = A == B ? std::signbit(A) : A < B;
  return std::isnan(A) || (!std::isnan(B) && IsBelow == Greater) ? B : A;
}

/// LLVM's minnum and maxnum, for which a signalling NaN gives a quiet one.
template <class T, bool Greater> static T extremeUnlessSignalling(T A, T B) {
  return issignaling(A) || issignaling(B) ? A + B
                                          : extremeNumber<T, Greater>(A, B);
}

/// The functions that have no plain C++ signature, for one type.
template <class T>
static void addSpecial(Library &L, const std::string &Suffix) {
  adapt(L, "powi" + Suffix, powerOf<T>);
  adapt(L, "minnum" + Suffix, extremeUnlessSignalling<T, false>);
  adapt(L, "maxnum" + Suffix, extremeUnlessSignalling<T, true>);
  adapt(L, "fminimum_num" + Suffix, extremeNumber<T, false>);
  adapt(L, "fmaximum_num" + Suffix, extremeNumber<T, true>);
  L.add("frexp" + Suffix, [](LibraryCall &C) {
    int Exponent = 0;
    T Fraction = std::frexp(C.next<T>(), &Exponent);
    C.Guest.store(C.word(), Exponent);
    C.give(Fraction);
  });
  L.add("modf" + Suffix, [](LibraryCall &C) {
    T Whole = 0, Fraction = std::modf(C.next<T>(), &Whole);
    C.Guest.store(C.word(), Whole);
    C.give(Fraction);
  });
  L.add("nan" + Suffix,
        [](LibraryCall &C) { C.give(std::numeric_limits<T>::quiet_NaN()); });
}

/// What clang calls to multiply and divide complex numbers.
template <class T> static void complexOp(LibraryCall &C) {
  T Parts[] = {C.next<T>(), C.next<T>(), C.next<T>(), C.next<T>()};
  std::complex<T> X(Parts[0], Parts[1]), Y(Parts[2], Parts[3]);
  std::complex<T> Result = C.Name.starts_with("__mul") ? X * Y : X / Y;
  if constexpr (sizeof(T) == 4) {
    C.give(bit_cast<uint64_t>(std::array{Result.real(), Result.imag()}));
  } else {
    C.give(Result.real());
    C.give(Result.imag(), 1);
  }
}

// Each names the function for double, float and long double.
#define FAMILY(NAME, ...)                                                      \
  {                                                                            \
    using T = double;                                                          \
    adapt<__VA_ARGS__>(*this, #NAME, ::NAME);                                  \
  }                                                                            \
  adapt(*this, #NAME "f", ::NAME##f);                                          \
  adapt(*this, #NAME "l", ::NAME##l)
#define UNARY(NAME) FAMILY(NAME, T, T)
#define BINARY(NAME) FAMILY(NAME, T, T, T)

void Library::addMath() {
  // clang-format off
  UNARY(sin); UNARY(cos); UNARY(tan); UNARY(asin); UNARY(acos); UNARY(atan);
  UNARY(sinh); UNARY(cosh); UNARY(tanh); UNARY(asinh); UNARY(acosh);
  UNARY(atanh); UNARY(exp); UNARY(exp2); UNARY(exp10); UNARY(expm1);
  UNARY(log); UNARY(log2); UNARY(log10); UNARY(log1p); UNARY(logb);
  UNARY(sqrt); UNARY(cbrt); UNARY(erf); UNARY(erfc); UNARY(tgamma);
  UNARY(lgamma); UNARY(fabs); UNARY(floor); UNARY(ceil); UNARY(trunc);
  UNARY(round); UNARY(roundeven); UNARY(rint); UNARY(nearbyint);
  BINARY(pow); BINARY(atan2); BINARY(fmod); BINARY(remainder); BINARY(hypot);
  BINARY(fmin); BINARY(fmax); BINARY(fdim); BINARY(copysign); BINARY(nextafter);
  FAMILY(fma, T, T, T, T); FAMILY(ldexp, T, T, int); FAMILY(scalbn, T, T, int);
  FAMILY(ilogb, int, T); FAMILY(lround, long, T); FAMILY(lrint, long, T);
  FAMILY(llround, long long, T); FAMILY(llrint, long long, T);
  // clang-format on
  addSpecial<double>(*this, "");
  addSpecial<float>(*this, "f");
  addSpecial<long double>(*this, "l");
  for (StringRef Name : {"__mulsc3", "__divsc3"})
    add(Name, complexOp<float>);
  for (StringRef Name : {"__muldc3", "__divdc3"})
    add(Name, complexOp<double>);
}

namespace {

struct SoftType {
  unsigned Bits = 0;
  /// Null for an integer.
  const fltSemantics *Format = nullptr;

  /// No bits if \p Name is not a type.
  explicit SoftType(StringRef Name)
      : Format(StringSwitch<const fltSemantics *>(Name)
                   .Case("b16", &APFloat::BFloat())
                   .Case("f16", &APFloat::IEEEhalf())
                   .Case("f32", &APFloat::IEEEsingle())
                   .Case("f64", &APFloat::IEEEdouble())
                   .Case("f80", &APFloat::x87DoubleExtended())
                   .Case("f128", &APFloat::IEEEquad())
                   .Default(nullptr)) {
    if ((!Format && !Name.starts_with("i")) ||
        Name.substr(1).getAsInteger(10, Bits) || Bits > 1 << 23)
      Bits = 0;
  }
};

constexpr auto Nearest = APFloat::rmNearestTiesToEven;

} // namespace

static std::optional<APInt> onIntegers(StringRef Name, const APInt &X,
                                       function_ref<APInt()> Second,
                                       const SoftType &To, Processor &Guest) {
  unsigned Bits = X.getBitWidth();
  if (To.Format) {
    APFloat Result(*To.Format);
    Result.convertFromAPInt(X, Name == "sitofp", Nearest);
    return Result.bitcastToAPInt();
  }
  if (Name == "clz" || Name == "ctz" || Name == "popcnt")
    return APInt(Bits, Name == "clz"   ? X.countl_zero()
                       : Name == "ctz" ? X.countr_zero()
                                       : X.popcount());
  if (Name == "brev" || (Name == "bswap" && Bits % 16 == 0))
    return Name == "brev" ? X.reverseBits() : X.byteSwap();
  APInt Y = Second();
  if (Name == "mul")
    return X * Y;
  if (Name == "shl" || Name == "lshr" || Name == "ashr")
    return Name == "shl" ? X.shl(Y) : Name == "lshr" ? X.lshr(Y) : X.ashr(Y);
  if (Y.isZero())
    return Guest.fail("division by zero"), X;
  if (Name == "sdiv" || Name == "udiv")
    return Name == "sdiv" ? X.sdiv(Y) : X.udiv(Y);
  if (Name == "srem" || Name == "urem")
    return Name == "srem" ? X.srem(Y) : X.urem(Y);
  return std::nullopt;
}

static std::optional<APInt> onFloats(StringRef Name, APFloat X,
                                     function_ref<APInt()> Second,
                                     const SoftType &To) {
  bool Ignored = false;
  if (Name == "class")
    return APInt(64, X.classify());
  if (Name == "fptosi" || Name == "fptoui") {
    APSInt Result(To.Bits, Name == "fptoui");
    X.convertToInteger(Result, APFloat::rmTowardZero, &Ignored);
    return Result;
  }
  if (To.Format && (Name == "fpext" || Name == "fptrunc"))
    return X.convert(*To.Format, Nearest, &Ignored), X.bitcastToAPInt();
  APFloat Y(X.getSemantics(), Second());
  if (Name == "fcmp")
    return APInt(64, X == Y ? 1 : X > Y ? 2 : X < Y ? 4 : 8);
  if (Name == "fadd" || Name == "fsub")
    return (Name == "fadd" ? X + Y : X - Y).bitcastToAPInt();
  if (Name == "fmul" || Name == "fdiv")
    return (Name == "fmul" ? X * Y : X / Y).bitcastToAPInt();
  if (Name == "frem")
    return X.mod(Y), X.bitcastToAPInt();
  return std::nullopt;
}

/// The name is fixopt.soft.OPERATION.FROM.TO.
void Library::runSoftOp(LibraryCall &C) {
  SmallVector<StringRef, 5> Words;
  C.Name.split(Words, '.');
  Words.resize(5);
  SoftType From(Words[3]), To(Words[4]);
  uint64_t Next = C.Stack;
  auto Operand = [&] {
    SmallVector<uint64_t, 2> Limbs;
    for (; Limbs.size() * 64 < From.Bits; Next += 8)
      Limbs.push_back(C.Guest.load<uint64_t>(Next));
    return APInt(From.Bits, Limbs);
  };
  std::optional<APInt> Result;
  if (From.Bits && To.Bits)
    Result = From.Format
                 ? onFloats(Words[2], {*From.Format, Operand()}, Operand, To)
                 : onIntegers(Words[2], Operand(), Operand, To, C.Guest);
  if (!Result)
    return C.Guest.fail("call of the unknown function '" + C.Name + "'");
  APInt Whole = Result->sext(alignTo(Result->getBitWidth(), 64));
  C.Guest.write(C.Stack, {reinterpret_cast<const char *>(Whole.getRawData()),
                          Whole.getBitWidth() / 8});
}

} // namespace fixopt::vliw
