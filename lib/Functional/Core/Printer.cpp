#include "fixopt/Functional/Printer.h"

using namespace llvm;

namespace fixopt::ml {

Names::Names(const Program &P) {
  forEachNode(P.Main, [&](Expr &E) {
    forEachBinder(E, [&](Variable *Var) { Order.push_back(Var); });
  });
  DenseMap<StringRef, unsigned> Taken;
  for (bool Prelude : {false, true})
    for (Variable *Var : Order)
      if (Var->FromPrelude == Prelude)
        Suffixes[Var] = ++Taken[Var->Name];
}

std::string Names::of(Atom Operand) const {
  if (Operand.Var) {
    unsigned Suffix = Suffixes.lookup(Operand.Var);
    return Operand.Var->Name.str() +
           (Suffix > 1 ? "/" + std::to_string(Suffix) : "");
  }
  if (!Operand.Text)
    return Operand.Con ? Operand.Con->Name : std::to_string(Operand.Int);
  std::string Quoted;
  raw_string_ostream(Quoted).write_escaped(*Operand.Text, true);
  return '"' + Quoted + '"';
}

std::string Names::list(ArrayRef<Atom> Operands, StringRef Separator) const {
  std::string Text;
  for (const Atom &Operand : Operands)
    Text += (Text.empty() ? "" : Separator.str()) + of(Operand);
  return Text;
}

std::string Names::ofData(const Constructor *Con, ArrayRef<Atom> Fields) const {
  if (Con->Name == "::")
    return list(Fields, " :: ");
  if (Fields.empty())
    return Con->Name;
  return Con->Name + "(" + list(Fields, ", ") + ")";
}

std::string Names::ofSimple(const Expr &E) const {
  if (E.Kind == Expr::Construct)
    return ofData(E.Con, E.Operands);
  if (E.Kind != Expr::Primitive)
    return list(E.Operands, " ");
  std::string Name = nameOf(E.Operator).str();
  if (E.Operator < Op::Sign || E.is(Op::Concat))
    return list(E.Operands, " " + Name + " ");
  return "%" + Name + " " + list(E.Operands, " ");
}

namespace {

class Printer {
public:
  Printer(const Program &P, raw_ostream &OS) : Name(P), OS(OS) {}

  void block(const Expr *E, unsigned Depth) {
    for (;; E = E->isLet() ? E->Body : E->Cases[0].Body) {
      if (E->isLet())
        bindings(*E, Depth);
      else if (E->Cases.size() == 1)
        line(Depth) << "let " << pattern(E->Cases[0]) << " = "
                    << Name.of(E->Operands[0]) << " in\n";
      else
        break;
    }
    if (E->Kind == Expr::Match) {
      line(Depth) << "match " << Name.of(E->Operands[0]) << " with\n";
      for (const Case &Arm : E->Cases) {
        line(Depth) << "| " << pattern(Arm) << " ->";
        nested(Arm.Body, Depth, "");
      }
    } else if (E->Kind == Expr::Lambda) {
      line(Depth) << "fun" << parameters(*E) << " ->";
      nested(E->Body, Depth, "");
    } else {
      line(Depth) << Name.ofSimple(*E) << '\n';
    }
  }

private:
  raw_ostream &line(unsigned Depth) {
    // Without a cap the text would be quadratic in the nesting.
    return OS.indent(2 * std::min(Depth, 40U));
  }

  void nested(const Expr *E, unsigned Depth, StringRef Closing) {
    if (E->Kind <= Expr::Apply) {
      OS << ' ' << Name.ofSimple(*E) << (Closing.empty() ? "" : " ") << Closing
         << '\n';
      return;
    }
    OS << '\n';
    block(E, Depth + 1);
    if (!Closing.empty())
      line(Depth) << Closing << '\n';
  }

  void bindings(const Expr &E, unsigned Depth) {
    StringRef Keyword = E.Kind == Expr::Let ? "let " : "let rec ";
    for (const Binding &Bound : E.Bindings) {
      const Expr *Value = Bound.Value;
      line(Depth) << std::exchange(Keyword, "and ") << Name.of(Bound.Var)
                  << parameters(*Value)
                  << (Value->isThunk() ? " = lazy" : " =");
      nested(Value->Kind == Expr::Lambda ? Value->Body : Value, Depth,
             &Bound == &E.Bindings.back() ? "in" : "");
    }
  }

  std::string parameters(const Expr &E) const {
    std::string Text;
    for (Variable *Param : E.Params)
      Text += " " + Name.of(Param);
    return Text;
  }

  std::string pattern(const Case &Arm) const {
    if (Arm.IsDefault)
      return "_";
    if (!Arm.Con)
      return std::to_string(Arm.Int);
    return Name.ofData(Arm.Con, to_vector_of<Atom>(Arm.Fields));
  }

  Names Name;
  raw_ostream &OS;
};

} // namespace

void printCore(const Program &P, raw_ostream &OS) {
  Printer(P, OS).block(P.Main, 0);
}

} // namespace fixopt::ml
