// The syntax tree, and the three steps that make and use it.
#ifndef FIXOPT_FUNCTIONAL_SYNTAX_H
#define FIXOPT_FUNCTIONAL_SYNTAX_H

#include "fixopt/Functional/Core.h"
#include "fixopt/Support/TextFile.h"

namespace fixopt::ml {

struct TypeSyntax {
  enum Form { Variable, Named, Arrow, Tuple };
  Form Kind;
  size_t Offset;
  /// "_" is a variable that differs from all others.
  StringRef Name;
  SmallVector<TypeSyntax *, 2> Parts;
};

struct Pattern {
  enum Form {
    Any,
    /// A name, perhaps for the one part.
    Bind,
    Integer,
    Character,
    String,
    Tuple,
    /// The parser gives it at most one part; inference one for each field.
    Construct,
    Or,
    Typed
  };
  Form Kind;
  size_t Offset;
  StringRef Name;
  SmallVector<Pattern *, 2> Parts;
  int64_t Int = 0;
  std::string Text;
  TypeSyntax *Annotation = nullptr;

  // Inference fills these in.
  const Constructor *Con = nullptr;
  /// The Bind that stands for this name in all alternatives.
  const Pattern *Binder = nullptr;
};

struct Term;

/// A case of a match, or a definition of a let.
struct Arm {
  Pattern *Left;
  Term *Guard, *Body;
};

struct Term {
  enum Form {
    Integer,
    Character,
    String,
    Name,
    Tuple,
    /// Its parts are like those of a Pattern::Construct.
    Construct,
    Apply,
    Function,
    Match,
    /// The arms are the definitions, and the one part is the body.
    Let,
    LetRec,
    If,
    Sequence,
    Typed
  };
  Form Kind;
  size_t Offset;
  StringRef Spelling;
  SmallVector<Term *, 2> Parts;
  SmallVector<Arm, 1> Arms;
  int64_t Int = 0;
  std::string Text;
  TypeSyntax *Annotation = nullptr;

  // Inference fills these in.
  const Constructor *Con = nullptr;
  const Pattern *Binder = nullptr;
  /// What the name of an external stands for.
  StringRef Builtin;
  /// Whether that external is used at a type whose values are all integers.
  bool OnIntegers = false;
};

struct TypeDefinition {
  struct Variant {
    StringRef Name;
    size_t Offset;
    SmallVector<TypeSyntax *, 2> Fields;
  };
  StringRef Name;
  size_t Offset;
  SmallVector<StringRef, 2> Params;
  TypeSyntax *Alias = nullptr;
  std::vector<Variant> Variants;
};

/// One of: a let without a body, a group of types, an external.
struct Item {
  Term *Definitions = nullptr;
  std::vector<TypeDefinition> Types;
  /// Its Text is the builtin, its Annotation the type.
  Pattern *External = nullptr;
};

struct SourceModule {
  /// Names of a module of the prelude are known outside it as Prefix + name.
  std::string Prefix;
  bool IsPrelude;
  TextFile File;
  std::vector<Item> Items;

  std::deque<TypeSyntax> Types;
  std::deque<Pattern> Patterns;
  std::deque<Term> Terms;
};

Error parse(SourceModule &Module);
/// Checks the modules, each in the scope of those before it.
Error inferTypes(std::deque<SourceModule> &Modules, Program &P);
void lowerToCore(const std::deque<SourceModule> &Modules, Program &P);

/// Keeps the first error, so that a recursive descent need not test for one
/// after every step.
class FirstError {
public:
  bool failed() const { return !Message.empty(); }
  void report(const TextFile &File, size_t Offset, const Twine &Text) {
    if (!failed())
      Message = toString(File.error(Offset, Text));
  }
  Error take() const {
    return failed() ? llvm::createStringError(Message) : Error::success();
  }

private:
  std::string Message;
};

} // namespace fixopt::ml

#endif
