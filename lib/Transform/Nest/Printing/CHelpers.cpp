// The functions, macros and types that printed C may need. A file defines those
// that it uses and includes no header, whose names could meet the source's.
#include "CSyntax.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt {

/// In a definition, @ stands for the name, $T for the type, $U for that without
/// a sign, $W for its width, and $O for the other type.
static constexpr std::pair<StringRef, StringRef> Typed[] = {
    {"any", "// It may lie at any address, and share its bytes with any type.\n"
            "typedef $T @ __attribute__((aligned(1), may_alias));"},
    {"min", "static inline $T @($T a, $T b) { return a < b ? a : b; }"},
    {"max", "static inline $T @($T a, $T b) { return a > b ? a : b; }"},
    {"floor_div",
     "static inline $T @($T a, $T b) { return a / b - (a % b < 0); }"},
    {"ceil_div",
     "static inline $T @($T a, $T b) { return a / b + (a % b > 0); }"},
    {"apart",
     "// Whether the bytes from a + a_first to a + a_last miss those of b. "
     "Addresses\n"
     "// are compared by their distance, since a base may lie outside its "
     "object.\n"
     "static inline int @(void *a, $T a_first, $T a_last, void *b, $T b_first, "
     "$T b_last) {\n"
     "  $O from_a = ($O)a + a_first, from_b = ($O)b + b_first;\n"
     "  $T a_bytes = ($U)a_last - a_first + 1;\n"
     "  $T b_bytes = ($U)b_last - b_first + 1;\n"
     "  return (a_bytes < 0 || from_b - from_a >= ($U)a_bytes) &&\n"
     "         (b_bytes < 0 || from_a - from_b >= ($U)b_bytes);\n"
     "}"},
    {"absolute", "static inline $T @($T a) { return a < 0 ? -($U)a : ($U)a; }"},
    {"compare",
     "static inline int @($T a, $T b) { return (a > b) - (a < b); }"},
    {"popcount", "static inline $T @($T a) { return __builtin_popcountg(a); }"},
    {"leading_zeros",
     "static inline $T @($T a) { return __builtin_clzg(a, $W); }"},
    {"trailing_zeros",
     "static inline $T @($T a) { return __builtin_ctzg(a, $W); }"},
    {"swap_bytes", "static inline $T @($T a) {\n"
                   "  $T swapped = 0;\n"
                   "  for (int bit = 0; bit < $W; bit += 8)\n"
                   "    swapped = swapped << 8 | (a >> bit & 255);\n"
                   "  return swapped;\n"
                   "}"},
    {"reverse_bits", "static inline $T @($T a) { return "
                     "__builtin_elementwise_bitreverse(a); }"},
    {"funnel_left", "static inline $T @($T a, $T b, $T by) {\n"
                    "  return by % $W ? a << by % $W | b >> ($W - by % $W) : a;"
                    "\n}"},
    {"funnel_right",
     "static inline $T @($T a, $T b, $T by) {\n"
     "  return by % $W ? a << ($W - by % $W) | b >> by % $W : b;"
     "\n}"},
    {"add_saturating", "static inline $T @($T a, $T b) { return "
                       "__builtin_elementwise_add_sat(a, b); }"},
    {"sub_saturating", "static inline $T @($T a, $T b) { return "
                       "__builtin_elementwise_sub_sat(a, b); }"},
    {"add_overflows", "static inline _Bool @($T a, $T b) { return "
                      "__builtin_add_overflow(a, b, &a); }"},
    {"sub_overflows", "static inline _Bool @($T a, $T b) { return "
                      "__builtin_sub_overflow(a, b, &a); }"},
    {"mul_overflows", "static inline _Bool @($T a, $T b) { return "
                      "__builtin_mul_overflow(a, b, &a); }"},
    // Of the two limits, one is a power of two and the other one less.
    {"saturate", "static inline $T @(long double x) {\n"
                 "  $T most = ($U)-1 >> (($T)-1 < 0), least = ~most;\n"
                 "  return x != x ? 0 : x <= least ? least : x >= (most / 2 + "
                 "1) * 2.0L ? most : ($T)x;\n"
                 "}"},
    {"multiply_add", "// It rounds once if the target can, and otherwise twice."
                     "\nstatic inline $T @($T a, $T b, $T c) {\n"
                     "#pragma STDC FP_CONTRACT ON\n"
                     "  return a * b + c;\n"
                     "}"},
};

/// Unlike the library's functions of these names, they never set errno.
static constexpr StringRef Mathematical[] = {
    "acos",      "asin",       "atan",   "atan2",     "ceil",   "copysign",
    "cos",       "cosh",       "exp",    "exp10",     "exp2",   "fabs",
    "floor",     "fma",        "fmod",   "log",       "log10",  "log2",
    "maximum",   "maximumnum", "maxnum", "minimum",   "minnum", "minimumnum",
    "nearbyint", "pow",        "rint",   "roundeven", "round",  "sin",
    "sinh",      "sqrt",       "tan",    "tanh",      "trunc"};

/// As in "_u32".
static std::string suffixOf(const CType &Type) {
  if (Type.What == CType::Pointer)
    return "_p";
  if (Type.What == CType::Real)
    return "_f" + utostr(Type.Bits);
  return (Type.IsSigned ? "_i" : "_u") + utostr(Type.Bits);
}

bool isHelperName(StringRef Name) {
  return is_contained(Mathematical, Name) ||
         any_of(make_first_range(Typed), [&](StringRef Stem) {
           StringRef Rest = Name;
           return Rest.consume_front(Stem) &&
                  is_contained<ArrayRef<StringRef>>(
                      {"", "_p", "_f", "_i", "_u"}, Rest.rtrim("0123456789")) &&
                  (Rest.empty() || Rest.front() == '_');
         });
}

std::string CSyntax::helper(StringRef Stem, const CType &Type,
                            const CType &Other) {
  if (is_contained(Mathematical, Stem)) {
    Helpers[Stem.str()] = ("#define " + Stem + " __builtin_elementwise_" +
                           (Stem == "fabs" ? "abs" : Stem))
                              .str();
    return Stem.str();
  }
  const auto *Entry =
      find_if(Typed, [&](const auto &Own) { return Own.first == Stem; });
  if (Entry == std::end(Typed))
    return fail("it uses '" + Stem + "'").Text;
  // The type of counters is the usual one, and is not named.
  bool IsPlain = Type == CType::integer(64, true) && Stem != "any";
  std::string Name = Stem.str() + (IsPlain ? "" : suffixOf(Type)), Text;
  for (StringRef Rest = Entry->second; !Rest.empty();)
    if (Rest.consume_front("@")) {
      Text += Name;
    } else if (Rest.consume_front("$T")) {
      Text += spell(Type);
    } else if (Rest.consume_front("$U")) {
      Text += spell(Type.withSign(false));
    } else if (Rest.consume_front("$O")) {
      Text += spell(Other);
    } else if (Rest.consume_front("$W")) {
      Text += utostr(Type.Bits);
    } else {
      Text += Rest.front();
      Rest = Rest.drop_front();
    }
  Helpers[Name] = Text;
  return Name;
}

} // namespace fixopt
