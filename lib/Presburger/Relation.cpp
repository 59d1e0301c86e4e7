// The operations on relations that only rearrange columns. To project a
// variable away is to move it among the existentials.
#include "Existentials.h"
#include "Orders.h"

#include "llvm/ADT/Sequence.h"

using namespace fixopt;
using namespace fixopt::presburger;
using llvm::seq;

namespace {

/// A relation, and the columns at which its inputs and outputs are to start.
/// Parameters stay where they are.
struct Operand {
  const IntegerRelation &Relation;
  unsigned Inputs, Outputs;
};

} // namespace

/// Adds the rows of \p Piece to \p Joint, its existentials in new columns.
static void addRows(LinearSystem &Joint, const LinearSystem &Piece,
                    const Operand &Place) {
  RelationSpace Space = Place.Relation.space();
  unsigned Existentials = Piece.Variables - Space.variables();
  SmallVector<unsigned, 16> Columns;
  for (auto [First, Count] : {std::pair(0U, Space.Parameters),
                              {Place.Inputs, Space.Inputs},
                              {Place.Outputs, Space.Outputs},
                              {Joint.Variables, Existentials}})
    llvm::append_range(Columns, seq(First, First + Count));
  insertColumns(Joint, Joint.Variables, Existentials);
  for (auto Part : {&LinearSystem::Equalities, &LinearSystem::Inequalities})
    for (const LinearRow &Row : Piece.*Part)
      (Joint.*Part).push_back(moved(Row, Columns, Joint.Variables));
}

/// The conjunction of \p Operands in \p Space, after whose variables come
/// \p Shared existentials.
static IntegerRelation join(RelationSpace Space, unsigned Shared,
                            std::initializer_list<Operand> Operands) {
  std::vector<LinearSystem> Joints{{Space.variables() + Shared, {}, {}}};
  for (const Operand &Next : Operands) {
    assert(Next.Relation.space().Parameters == Space.Parameters &&
           "the operands have the same parameters");
    for (const LinearSystem &Joint : std::exchange(Joints, {}))
      for (const LinearSystem &Piece : Next.Relation.pieces())
        addRows(Joints.emplace_back(Joint), Piece, Next);
  }
  IntegerRelation Result(Space);
  for (LinearSystem &Joint : Joints)
    Result.addPiece(std::move(Joint));
  return Result;
}

IntegerRelation::IntegerRelation(RelationSpace Space, LinearSystem Piece)
    : Space(Space) {
  addPiece(std::move(Piece));
}

void IntegerRelation::addPiece(LinearSystem Piece) {
  assert(Piece.Variables >= Space.variables() && "a column for each variable");
  if (simplifyPiece(Piece, Space.variables()))
    Pieces.push_back(std::move(Piece));
}

IntegerRelation IntegerRelation::universe(RelationSpace Space) {
  return {Space, {Space.variables(), {}, {}}};
}

IntegerRelation IntegerRelation::identity(unsigned Parameters,
                                          unsigned Dimensions) {
  RelationSpace Space{Parameters, Dimensions, Dimensions};
  return {Space, agreeingBefore(Space, Dimensions)};
}

IntegerRelation IntegerRelation::lexicographicOrder(unsigned Parameters,
                                                    unsigned Dimensions) {
  IntegerRelation Order({Parameters, Dimensions, Dimensions});
  for (unsigned Depth : seq(Dimensions))
    Order.addPiece(firstGrowingAt(Order.Space, Depth));
  return Order;
}

IntegerRelation IntegerRelation::unite(const IntegerRelation &Other) const {
  assert(Space == Other.Space && "the operands have the same space");
  IntegerRelation Union = *this;
  llvm::append_range(Union.Pieces, Other.Pieces);
  return Union;
}

IntegerRelation IntegerRelation::intersect(const IntegerRelation &Other) const {
  assert(Space == Other.Space && "the operands have the same space");
  unsigned In = Space.Parameters, Out = In + Space.Inputs;
  return join(Space, 0, {{*this, In, Out}, {Other, In, Out}});
}

IntegerRelation IntegerRelation::inverse() const {
  auto [Parameters, Inputs, Outputs] = Space;
  return join({Parameters, Outputs, Inputs}, 0,
              {{*this, Parameters + Outputs, Parameters}});
}

IntegerRelation IntegerRelation::then(const IntegerRelation &Next) const {
  assert(Space.Outputs == Next.Space.Inputs && "the relations fit together");
  RelationSpace Both{Space.Parameters, Space.Inputs, Next.Space.Outputs};
  unsigned In = Both.Parameters, Middle = Both.variables();
  return join(Both, Space.Outputs,
              {{*this, In, Middle}, {Next, Middle, In + Both.Inputs}});
}

IntegerRelation
IntegerRelation::restrictDomain(const IntegerSet &Allowed) const {
  assert(Allowed.space().Outputs == Space.Inputs && "a set of inputs");
  unsigned In = Space.Parameters, Out = In + Space.Inputs;
  return join(Space, 0, {{*this, In, Out}, {Allowed.asRelation(), In, In}});
}

IntegerRelation
IntegerRelation::restrictRange(const IntegerSet &Allowed) const {
  assert(Allowed.space().Outputs == Space.Outputs && "a set of outputs");
  unsigned In = Space.Parameters, Out = In + Space.Inputs;
  return join(Space, 0, {{*this, In, Out}, {Allowed.asRelation(), Out, Out}});
}

IntegerSet IntegerRelation::domain() const {
  auto [Parameters, Inputs, Outputs] = Space;
  return IntegerSet(join({Parameters, 0, Inputs}, Outputs,
                         {{*this, Parameters, Parameters + Inputs}}));
}

IntegerSet IntegerRelation::range() const {
  auto [Parameters, Inputs, Outputs] = Space;
  return IntegerSet(join({Parameters, 0, Outputs}, Inputs,
                         {{*this, Parameters + Outputs, Parameters}}));
}

IntegerSet IntegerRelation::image(const IntegerSet &Points) const {
  return IntegerSet(Points.asRelation().then(*this));
}

IntegerSet IntegerRelation::distances() const {
  assert(Space.Inputs == Space.Outputs && "as many inputs as outputs");
  unsigned In = Space.Parameters, Count = Space.Inputs;
  // With output = input + distance, the outputs' columns become the distances'.
  IntegerRelation ToDistance(Space);
  for (LinearSystem Piece : Pieces) {
    for (auto Part : {&LinearSystem::Equalities, &LinearSystem::Inequalities})
      for (LinearRow &Row : Piece.*Part)
        for (unsigned Column : seq(In, In + Count))
          Row[Column] += Row[Column + Count];
    ToDistance.Pieces.push_back(std::move(Piece));
  }
  return ToDistance.range();
}
