#include "fixopt/Horn/Syntax.h"

#include "llvm/ADT/StringExtras.h"

namespace fixopt::horn {

Syntax::Syntax() {
  defineAll(1200, "xfx", ":- --> =>");
  defineAll(1200, "fx", ":- ?-");
  defineAll(1150, "fx",
            "discontiguous dynamic initialization meta_predicate "
            "module_transparent multifile public table thread_initialization "
            "thread_local volatile");
  defineAll(1105, "xfy", "|");
  defineAll(1100, "xfy", ";");
  defineAll(1050, "xfy", "-> *->");
  defineAll(1000, "xfy", ",");
  defineAll(900, "fy", "\\+");
  defineAll(800, "xfx", ":=");
  defineAll(700, "xfx",
            "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@= "
            "as >:< :<");
  defineAll(600, "xfy", ":");
  defineAll(500, "yfx", "+ - /\\ \\/");
  defineAll(400, "yfx", "* / // mod rem div rdiv xor << >>");
  defineAll(200, "xfx", "**");
  defineAll(200, "xfy", "^");
  defineAll(200, "fy", "- + \\");
  defineAll(1, "fx", "$");
}

void Syntax::defineAll(unsigned Priority, StringRef Type, StringRef Names) {
  for (StringRef Name : llvm::split(Names, ' '))
    define(Priority, Type, Name);
}

bool Syntax::define(unsigned Priority, StringRef Type, StringRef Name) {
  if (!llvm::is_contained({"xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"}, Type))
    return false;
  Fixity Where = Type.size() == 3 ? Infix : Type[0] == 'f' ? Prefix : Postfix;
  if (Priority)
    Operators[Where][Name] = {Priority, Priority - (Type.front() == 'x'),
                              Priority - (Type.back() == 'x')};
  else
    Operators[Where].erase(Name);
  return true;
}

const Syntax::Operator *Syntax::find(StringRef Name, Fixity Where) const {
  auto Found = Operators[Where].find(Name);
  return Found == Operators[Where].end() ? nullptr : &Found->second;
}

bool Syntax::isOperator(StringRef Name) const {
  return find(Name, Prefix) || find(Name, Infix) || find(Name, Postfix);
}

} // namespace fixopt::horn
