#include "RandomGraph.h"

#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/UnionFind.h"

#include <gtest/gtest.h>

using namespace fixopt;

TEST(DepthFirstForest, ClassifiesEdges) {
  Digraph Graph(4, {{0, 3}, {0, 2}, {0, 1}, {1, 2}, {2, 0}, {3, 2}, {3, 3}});
  DepthFirstForest Forest(Graph, {0});
  EXPECT_EQ(Forest.kind(0, 1), EdgeKind::Tree);
  EXPECT_EQ(Forest.kind(0, 2), EdgeKind::Forward);
  EXPECT_EQ(Forest.kind(2, 0), EdgeKind::Back);
  EXPECT_EQ(Forest.kind(3, 3), EdgeKind::Back);
  EXPECT_EQ(Forest.kind(3, 2), EdgeKind::Cross);
}

TEST(DepthFirstForest, OnlyBackEdgesGoAgainstReversePostorder) {
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    Digraph Graph = randomGraph(Seed, 20);
    DepthFirstForest Forest(Graph);
    auto Order = Forest.reversePostorder();
    ASSERT_EQ(Order.size(), Graph.size());
    for (unsigned From : Order)
      for (unsigned To : Graph.successors(From))
        ASSERT_EQ(Forest.kind(From, To) == EdgeKind::Back,
                  llvm::find(Order, To) <= llvm::find(Order, From));
  }
}

TEST(StrongComponents, AreMutualReachabilityInTopologicalOrder) {
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    Digraph Graph = randomGraph(Seed, 14);
    StrongComponents Components(Graph);
    for (unsigned A = 0; A < Graph.size(); ++A) {
      DepthFirstForest FromA(Graph, {A});
      ASSERT_EQ(Components.isCyclic(A),
                DepthFirstForest(Graph, Graph.successors(A)).reaches(A));
      for (unsigned B : FromA.preorder()) {
        ASSERT_LE(Components.componentOf(A), Components.componentOf(B));
        ASSERT_EQ(Components.componentOf(A) == Components.componentOf(B),
                  DepthFirstForest(Graph, {B}).reaches(A));
      }
    }
  }
}

TEST(LoopConnectedness, IsTheNestingDepthOfWhileLoops) {
  Digraph Nested(5, {{0, 1}, {1, 2}, {2, 3}, {3, 2}, {2, 1}, {1, 0}, {0, 4}});
  EXPECT_EQ(loopConnectedness(Nested, DepthFirstForest(Nested, {0})), 3U);
  EXPECT_EQ(loopConnectedness(Nested, DepthFirstForest(Nested, {0}), 2),
            std::nullopt);
  Digraph InARow(4, {{0, 1}, {1, 0}, {0, 2}, {2, 3}, {3, 2}});
  EXPECT_EQ(loopConnectedness(InARow, DepthFirstForest(InARow, {0})), 1U);
}

TEST(UnionFind, HangsTheSmallerTreeBelowAndCompressesPaths) {
  UnionFind Sets(8);
  Sets.unite(0, 1);
  Sets.unite(2, 3);
  EXPECT_EQ(Sets.unite(1, 3), 0U);
  EXPECT_EQ(Sets.unite(7, 0), 0U);
  EXPECT_EQ(Sets.parent(3), 2U);
  EXPECT_EQ(Sets.find(3), 0U);
  EXPECT_EQ(Sets.parent(3), 0U);
  EXPECT_EQ(Sets.classSize(7), 5U);
  EXPECT_NE(Sets.find(4), Sets.find(5));
}
