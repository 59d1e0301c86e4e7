#include "Syntax.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt::smtlib {

void Expression::print(raw_ostream &OS) const {
  // Null closes a list.
  SmallVector<const Expression *> Waiting{this};
  bool First = true;
  while (!Waiting.empty()) {
    const Expression *Next = Waiting.pop_back_val();
    if (Next && !First)
      OS << ' ';
    First = Next && Next->Kind == List;
    OS << (First ? "(" : Next ? Next->Text : ")");
    if (First) {
      Waiting.push_back(nullptr);
      append_range(Waiting, make_pointer_range(reverse(Next->Items)));
    }
  }
}

static bool isSymbolCharacter(char C) {
  return isAlnum(C) || StringRef("~!@$%^&*_-+=<>.?/'").contains(C);
}

Expected<Expression> Source::readAtom(StringRef Rest) const {
  char First = Rest.front();
  if (First == '"' || First == '|') {
    size_t End = Rest.find(First, 1);
    while (First == '"' && Rest.substr(End).starts_with("\"\""))
      End = Rest.find(First, End + 2);
    if (End == StringRef::npos)
      return File.error(offset(Rest),
                        "this '" + Twine(First) + "' is never closed");
    return Expression{First == '"' ? Expression::String : Expression::Symbol,
                      Rest.take_front(End + 1)};
  }
  if (!isSymbolCharacter(First) && First != ':' && First != '#')
    return File.error(
        offset(Rest),
        "unexpected " + File.describeCharacter(offset(Rest)) +
            "; a name can hold it only between bars, as in |a b|");
  StringRef Text = Rest.take_front(Rest.find_if_not(isSymbolCharacter, 1));
  // The standard has only (- 5), but people write -5.
  StringRef Digits = Text.drop_front(First == '-');
  if (!Digits.empty() && isDigit(Digits.front()))
    return Expression{all_of(Digits, isDigit) ? Expression::Numeral
                                              : Expression::Literal,
                      Text};
  return Expression{First == ':'   ? Expression::Keyword
                    : First == '#' ? Expression::Literal
                                   : Expression::Symbol,
                    Text};
}

Expected<std::vector<Expression>> Source::parse() {
  struct OpenList {
    size_t Offset, FirstItem;
  };
  std::vector<OpenList> Open;
  std::vector<Expression> Items;
  for (StringRef Rest = File.text(); !(Rest = Rest.ltrim()).empty();) {
    if (Rest.front() == ';') {
      Rest = Rest.substr(Rest.find('\n'));
    } else if (Rest.consume_front("(")) {
      Open.push_back({offset(Rest) - 1, Items.size()});
    } else if (Rest.consume_front(")")) {
      if (Open.empty())
        return File.error(offset(Rest) - 1, "this ')' closes nothing");
      auto [Offset, FirstItem] = Open.back();
      Open.pop_back();
      Expression List{Expression::List, File.text().slice(Offset, offset(Rest)),
                      ArrayRef(Items).drop_front(FirstItem).copy(Memory)};
      Items.resize(FirstItem);
      Items.push_back(List);
    } else {
      Expected<Expression> Atom = readAtom(Rest);
      if (!Atom)
        return Atom.takeError();
      Items.push_back(*Atom);
      Rest = Rest.drop_front(Atom->Text.size());
    }
  }
  if (!Open.empty())
    return File.error(Open.front().Offset, "this '(' is never closed");
  return Items;
}

Error Source::checkArity(const Expression &Call, size_t Least,
                         size_t Most) const {
  size_t Count = Call.Items.size() - 1;
  if (Count >= Least && Count <= Most)
    return Error::success();
  size_t Wanted = Count < Least ? Least : Most;
  StringRef Limit = Least == Most   ? ""
                    : Count < Least ? "at least "
                                    : "at most ";
  return error(Call, "'" + Call.Items[0].Text + "' takes " + Limit +
                         Twine(Wanted) + " argument" +
                         (Wanted == 1 ? "" : "s") + ", not " + Twine(Count));
}

} // namespace fixopt::smtlib
