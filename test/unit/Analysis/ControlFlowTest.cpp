// Dominators and loops against LLVM's.
#include "RandomGraph.h"

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Solver/SharedFrontiers.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/PostDominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/IRReader/IRReader.h"
#include "llvm/Support/SourceMgr.h"

#include <gtest/gtest.h>
#include <set>

using namespace llvm;
using namespace fixopt;

static BasicBlock *blockAbove(const DomTreeNode *Node) {
  return Node->getIDom() ? Node->getIDom()->getBlock() : nullptr;
}

static void compareWithLLVM(Function &F) {
  ControlFlow Flow(F);
  auto BlockAt = [&](unsigned Index) {
    return Index < Flow.size() ? Flow.block(Index) : nullptr;
  };
  DominatorTree Tree(F);
  PostDominatorTree PostTree(F);
  LoopInfo Loops(Tree);
  Dominance After = postDominance(Flow.forward());
  // Which block of an endless loop counts as its exit is a matter of choice.
  bool Ends = all_of(PostTree.roots(),
                     [](BasicBlock *Root) { return succ_empty(Root); });
  for (BasicBlock &Block : F) {
    ASSERT_EQ(Flow.reaches(&Block), Tree.isReachableFromEntry(&Block));
    unsigned Index = Flow.index(&Block);
    if (Index == NoNode)
      continue;
    ASSERT_EQ(BlockAt(Flow.dominators().parent(Index)),
              blockAbove(Tree[&Block]));
    ASSERT_TRUE(After.reaches(Index));
    ASSERT_TRUE(!Ends ||
                BlockAt(After.parent(Index)) == blockAbove(PostTree[&Block]));
    ASSERT_EQ(Flow.loops().depth(Index), Loops.getLoopDepth(&Block));
    unsigned Header = Flow.loops().loopOf(Index);
    for (const Loop *Theirs = Loops[&Block]; Theirs;
         Theirs = Theirs->getParentLoop(),
                    Header = Flow.loops().parent(Header)) {
      ASSERT_EQ(BlockAt(Header), Theirs->getHeader());
      ASSERT_EQ(Flow.loops().members(Header).size(), Theirs->getNumBlocks());
    }
    ASSERT_EQ(Header, NoNode);
  }
}

TEST(ControlFlow, EqualsLLVMOnRandomGraphs) {
  LLVMContext Context;
  IRBuilder<> Builder(Context);
  for (unsigned Seed = 0; Seed < 5000; ++Seed) {
    Module M("random", Context);
    Function *F =
        Function::Create(FunctionType::get(Builder.getVoidTy(), false),
                         GlobalValue::ExternalLinkage, "f", M);
    Digraph Graph = randomGraph(Seed, Seed % 10 ? 12 : 200);
    std::vector<BasicBlock *> Blocks(Graph.size() + 1);
    for (BasicBlock *&Block : Blocks)
      Block = BasicBlock::Create(Context, "", F);
    BranchInst::Create(Blocks[1], Blocks[0]);
    for (unsigned Node = 0; Node < Graph.size(); ++Node) {
      Builder.SetInsertPoint(Blocks[Node + 1]);
      IndirectBrInst *Jump =
          Builder.CreateIndirectBr(PoisonValue::get(Builder.getPtrTy()));
      for (unsigned Next : Graph.successors(Node))
        Jump->addDestination(Blocks[Next + 1]);
    }
    ASSERT_NO_FATAL_FAILURE(compareWithLLVM(*F)) << Seed;
  }
}

// A lit test runs this on the real programs.
TEST(ControlFlow, DISABLED_EqualsLLVMOnModule) {
  LLVMContext Context;
  SMDiagnostic Failure;
  std::unique_ptr<Module> M = parseIRFile("-", Failure, Context);
  ASSERT_TRUE(M && !M->empty());
  for (Function &F : *M)
    if (!F.isDeclaration())
      ASSERT_NO_FATAL_FAILURE(compareWithLLVM(F)) << F.getName().str();
}

TEST(Dominance, EqualsTheDataFlowSolution) {
  for (unsigned Seed = 0; Seed < 1000; ++Seed) {
    Digraph Graph = randomGraph(Seed, 16);
    Dominance Tree(Graph, 0);
    Digraph Reversed = Graph.reversed(), Frontiers = Tree.frontiers(Reversed);
    std::vector<BitVector> Sets = dominatorsByDataFlow(Graph, 0);
    for (unsigned A : Tree.tree().preorder())
      for (unsigned B : Tree.tree().preorder()) {
        ASSERT_EQ(Tree.dominates(A, B), Sets[B][A]) << Seed;
        bool Borders = any_of(Reversed.successors(B), [&](unsigned P) {
          return Tree.reaches(P) && Sets[P][A];
        });
        ASSERT_EQ(is_contained(Frontiers.successors(A), B),
                  Borders && (A == B || !Sets[B][A]))
            << Seed;
      }
  }
}

TEST(Dominance, SharedFrontiersEqualTheWrittenOnes) {
  for (unsigned Seed = 0; Seed < 1000; ++Seed) {
    Digraph Graph = randomGraph(Seed, 24);
    Dominance Tree(Graph, 0);
    Digraph Written = Tree.frontiers(Graph.reversed());
    SharedFrontiers Shared(Graph, Tree);
    unsigned Top = Seed % 4;
    for (unsigned Node : Tree.tree().preorder()) {
      std::multiset<unsigned> Expected, Found;
      for (unsigned Member : Written.successors(Node))
        if (Member && Tree.tree().preorderNumber(Tree.parent(Member)) >= Top)
          Expected.insert(Member);
      Shared.forEach(Node, Top, [&](unsigned Member) { Found.insert(Member); });
      ASSERT_EQ(Found, Expected) << Seed;
    }
  }
}
