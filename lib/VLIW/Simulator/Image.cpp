#include "Image.h"

#include "fixopt/VLIW/Assembly.h"

#include <map>

using namespace llvm;

namespace fixopt::vliw {

std::string describe(Image::Origin Place, const Program &Code) {
  return ("in '" + Code.nameOf(Code.Procedures[Place.Function]) + "', block b" +
          Twine(Place.Block) + ", word " + Twine(Place.Word))
      .str();
}

/// Counts by itself, so as to check the scheduler's automaton too.
static std::string findViolation(ArrayRef<Op> Word, const Machine &Target) {
  if (Word.size() > Target.Width)
    return "slot violation: " + std::to_string(Word.size()) +
           " operations, but the width is " + std::to_string(Target.Width);
  std::array<unsigned, UnitKinds> Taken{};
  RegisterSet Written;
  for (const Op &O : Word) {
    unsigned Kind = unsigned(O.unit());
    if (++Taken[Kind] > (O.unit() == Unit::Jump ? 1 : Target.Units[Kind]))
      return "slot violation: too many operations for the " +
             UnitNames[Kind].str() + " units";
    for (const Operand &Def : O.writes()) {
      if (Written[Def.Index])
        return "hazard: " + registerName(Def.Index) + " is written twice";
      Written.set(Def.Index);
    }
  }
  return "";
}

namespace {

class Decoder {
public:
  Decoder(const Machine &Target, ArrayRef<uint64_t> Addresses, Image &Out)
      : Target(Target), Addresses(Addresses), Out(Out) {}

  Error decode(const Program &Code, unsigned Function) {
    const Procedure &P = Code.Procedures[Function];
    unsigned FirstStep = Out.Entries[P.Symbol] = Out.Steps.size();
    size_t FirstTable = Out.Tables.size();
    std::vector<unsigned> Starts;
    for (const Block &B : P.Blocks) {
      ArrayRef<Op> Rest = B.Ops;
      unsigned Index = Starts.size();
      Starts.push_back(Out.Steps.size());
      for (unsigned Cycle = 0; Cycle < B.Words; ++Cycle) {
        ArrayRef<Op> Word =
            Rest.take_while([&](const Op &O) { return O.Cycle == Cycle; });
        Rest = Rest.drop_front(Word.size());
        Image::Origin Place{Function, Index, Cycle};
        if (std::string Why = findViolation(Word, Target); !Why.empty())
          return createStringError("error: " + describe(Place, Code) + ": " +
                                   Why);
        addWord(Word, B);
        Out.Origins.resize(Out.Steps.size(), Place);
      }
    }
    for (Step &S : drop_begin(Out.Steps, FirstStep))
      if (S.Action >= actionOf(Opcode::Jump) &&
          S.Action < actionOf(Opcode::JumpTable))
        S.Extra = Starts[S.Extra];
    for (size_t At = FirstTable; At < Out.Tables.size();
         At += Out.Tables[At] + 1)
      for (unsigned Entry = 1; Entry <= Out.Tables[At]; ++Entry)
        Out.Tables[At + Entry] = Starts[Out.Tables[At + Entry]];
    return Error::success();
  }

private:
  unsigned cellOf(const Operand &Value) {
    if (Value.isRegister())
      return Value.Index;
    uint64_t Bits =
        Value.Value + (Value.isImmediate() ? 0 : Addresses[Value.Index]);
    auto [It, IsNew] = Constants.try_emplace(Bits, Out.Cells.size());
    if (IsNew)
      Out.Cells.push_back({Bits});
    return It->second;
  }

  static Step plain(Opcode Code, unsigned Result, unsigned A,
                    unsigned B = Image::Zero, unsigned Latency = 0) {
    return {actionOf(Code), 0, uint8_t(Latency), 0, 0, Result, A, B,
            Image::Zero};
  }

  void addOperation(const Op &O, const Block &B, SmallVectorImpl<Step> &Word) {
    unsigned In[3] = {Image::Zero, Image::Zero, Image::Zero};
    for (auto [Place, Use] : zip(In, O.reads()))
      Place = cellOf(Use);
    Step S = plain(O.Code, O.writes().empty() ? Image::Zero : O.Defs[0].Index,
                   In[0], In[1], O.latency(Target));
    S.C = In[2];
    S.Operations = 1;
    if (O.Code == Opcode::Swap) {
      Word.push_back(
          plain(Opcode::Move, O.Defs[1].Index, In[0], Image::Zero, S.Latency));
      S.Action = actionOf(Opcode::Move);
      S.A = std::exchange(S.B, Image::Zero);
    } else if (O.accessesMemory()) {
      S.Action =
          actionOf(O.isStore() ? O.Code : Opcode::Load, Log2_32(O.Width / 8));
      S.Shift = O.Code == Opcode::Load ? 64 - O.Width : 0;
      S.Result = O.isStore() ? Image::Zero : S.Result;
    } else if (O.unit() == Unit::Float) {
      S.Action += O.Width == 64;
      S.Extra = O.Test;
    } else if (O.Code == Opcode::Compare || O.Code == Opcode::Branch) {
      S.Action += O.Test;
    } else {
      S.Shift = 64 - O.Width;
    }
    if (O.Code == Opcode::Jump || O.Code == Opcode::Branch)
      S.Extra = B.Successors[0];
    if (O.Code == Opcode::JumpTable) {
      S.Extra = Out.Tables.size();
      Out.Tables.push_back(B.Table.size());
      for (unsigned At : B.Table)
        Out.Tables.push_back(B.Successors[At]);
    }
    if (O.PostIncrement)
      S.B = Image::Zero;
    Word.push_back(S);
    if (O.PostIncrement)
      Word.push_back(plain(Opcode::Add, O.Defs.back().Index, In[0], In[1],
                           Target.latency(Delay::Integer)));
  }

  static bool isStore(const Step &S) {
    return S.Action >= actionOf(Opcode::Store) &&
           S.Action < actionOf(Opcode::Call);
  }

  void addWord(ArrayRef<Op> Ops, const Block &B) {
    SmallVector<Step> Word;
    for (const Op &O : Ops)
      addOperation(O, B, Word);
    // Loads before stores, and the jump last.
    auto Phase = [](const Step &S) {
      return isStore(S) ? 1 : S.Action >= actionOf(Opcode::Call) ? 2 : 0;
    };
    stable_sort(Word, [&](const Step &X, const Step &Y) {
      return Phase(X) < Phase(Y);
    });

    size_t First = Out.Steps.size();
    bool HasStores = count_if(Word, isStore) > 1;
    unsigned Copy = Image::FirstCopy, Turn = 0;
    RegisterSet Written;
    for (Step &S : Word) {
      // What an earlier step overwrites is read at the start of the word.
      for (unsigned *Input : {&S.A, &S.B, &S.C})
        if (*Input < RegisterNumbers && Written[*Input]) {
          Out.Steps.push_back(plain(Opcode::Move, Copy, *Input));
          *Input = Copy++;
        }
      if (S.Result < RegisterNumbers)
        Written.set(S.Result);
      if (HasStores && isStore(S))
        S.Extra = ++Turn;
    }
    if (Word.empty())
      Word.push_back(plain(Opcode::Enter, Image::Zero, Image::Zero));
    append_range(Out.Steps, Word);
    Out.Steps[First].Cycles = 1;
  }

  const Machine &Target;
  ArrayRef<uint64_t> Addresses;
  Image &Out;
  std::map<uint64_t, unsigned> Constants;
};

} // namespace

Expected<Image> Image::decode(const Program &Code, const Machine &Target,
                              ArrayRef<uint64_t> Addresses) {
  Image Out;
  Out.Cells.resize(FirstConstant);
  Out.Entries.assign(Code.Symbols.size(), NoNode);
  Decoder Steps(Target, Addresses, Out);
  for (unsigned Function = 0; Function < Code.Procedures.size(); ++Function)
    if (Error Failure = Steps.decode(Code, Function))
      return Failure;
  return Out;
}

} // namespace fixopt::vliw
