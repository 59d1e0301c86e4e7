#include "Linker.h"
#include "Syntax/Lexer.h"

#include "llvm/ADT/StringExtras.h"

namespace fixopt::horn {
namespace {

struct GrammarTranslator {
  TermStore &Terms;
  unsigned &VariableCount;
  bool Failed = false;

  Term fresh() { return Terms.variable(VariableCount++); }
  Term both(Term A, Term B) { return Terms.make(",", {A, B}); }
  Term equal(Term A, Term B) { return Terms.make("=", {A, B}); }

  Term terminals(StringRef Text, Term Input, Term Rest) {
    SmallVector<Term> Codes;
    while (!Text.empty()) {
      Character C = Character::first(Text);
      Codes.push_back(
          Terms.constant(llvm::utostr(C.Code), SymbolKind::Integer));
      Text = Text.drop_front(C.Bytes);
    }
    return equal(Input, Terms.list(Codes, Rest));
  }

  Term translate(Term Body, Term Input, Term Rest) {
    auto Is = [&](StringRef Name, unsigned Arity) {
      return Terms.is(Body, Name, Arity);
    };
    ArrayRef<Term> Parts = Terms.arguments(Body);
    if (Terms.isVariable(Body))
      return Terms.make("phrase", {Body, Input, Rest});
    if (Terms.hasKind(Body, SymbolKind::String))
      return terminals(Terms.name(Body), Input, Rest);
    if (std::optional<SmallVector<Term>> Elements = Terms.elements(Body))
      return equal(Input, Terms.list(*Elements, Rest));
    if (Is(TermStore::Cons, 2))
      return Terms.make(":", {Terms.make("lists"),
                              Terms.make("append", {Body, Rest, Input})});
    if (!Terms.isCallable(Body)) {
      Failed = true;
      return Body;
    }
    if (Is(",", 2) || Is("->", 2) || Is("*->", 2)) {
      Term Between = fresh();
      return Terms.make(Terms.symbolOf(Body),
                        {translate(Parts[0], Input, Between),
                         translate(Parts[1], Between, Rest)});
    }
    if (Is(";", 2) || Is("|", 2))
      return Terms.make(";", {translate(Parts[0], Input, Rest),
                              translate(Parts[1], Input, Rest)});
    if (Is(":", 2))
      return Terms.make(":", {Parts[0], translate(Parts[1], Input, Rest)});
    if (Is("\\+", 1))
      return both(Terms.make("\\+", translate(Parts[0], Input, fresh())),
                  equal(Input, Rest));
    if (Is("{}", 0))
      return equal(Input, Rest);
    if (Is("{}", 1) || Is("!", 0))
      return both(Parts.empty() ? Body : Parts[0], equal(Input, Rest));
    return Terms.extend(Body, {Input, Rest});
  }
};

} // namespace

Term translateGrammarBody(TermStore &Terms, Term Body, Term Input, Term Rest,
                          unsigned &VariableCount) {
  GrammarTranslator Translator{Terms, VariableCount};
  Term Result = Translator.translate(Body, Input, Rest);
  return Translator.Failed ? NoTerm : Result;
}

} // namespace fixopt::horn
