#include "Layout.h"

#include "fixopt/Driver/Clang.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Program.h"

#include <cmath>

using namespace llvm;

namespace fixopt::explore {

static constexpr double PixelsPerInch = 72;
static constexpr int Margin = 16;

/// dot adds a node wherever an edge crosses a rank, and its time grows faster
/// than their number.
static uint64_t effortOf(const Drawing &Graph) {
  std::vector<int> Rank(Graph.Nodes.size());
  for (const Drawing::Arrow &Edge : Graph.Edges)
    if (Edge.From < Edge.To)
      Rank[Edge.To] = std::max(Rank[Edge.To], Rank[Edge.From] + 1);
  uint64_t Effort = Graph.Nodes.size();
  for (const Drawing::Arrow &Edge : Graph.Edges)
    Effort += 1 + std::abs(Rank[Edge.To] - Rank[Edge.From]);
  return Effort;
}

static void stack(Drawing &Graph, StringRef Why) {
  constexpr int Gap = 24, MaxBulge = 120;
  Graph.Note = Why;
  int Top = Margin;
  for (Drawing::Box &Node : Graph.Nodes) {
    Node.Left = Margin + MaxBulge;
    Node.Top = std::exchange(Top, Top + Node.Height + Gap);
  }
  for (auto &[From, To, Points] : Graph.Edges) {
    const Drawing::Box &A = Graph.Nodes[From], &B = Graph.Nodes[To];
    int Start = A.Top + A.Height * 2 / 3, End = B.Top + B.Height / 3;
    int Side = A.Left - std::min(MaxBulge, Gap + std::abs(End - Start) / 8);
    Points = {A.Left, Start, Side, Start, Side, End, B.Left, End};
  }
}

static void printDot(const Drawing &Graph, raw_ostream &OS) {
  constexpr uint64_t Small = 1000;
  OS << "digraph{nodesep=.35;ranksep=.4;edge[arrowhead=none];"
        "node[shape=box,fixedsize=true,label=\"\"];"
     << (Graph.IsSideways ? "rankdir=LR;" : "")
     << (effortOf(Graph) > Small ? "nslimit=1;nslimit1=1;mclimit=.1;" : "");
  for (auto [Index, Node] : enumerate(Graph.Nodes))
    OS << Index << "[width=\"" << Node.Width / PixelsPerInch << "\",height=\""
       << Node.Height / PixelsPerInch << "\"];";
  for (const Drawing::Arrow &Edge : Graph.Edges)
    OS << Edge.From << "->" << Edge.To << ';';
  OS << "}\n";
}

/// Reads one graph of dot's "plain" format off \p Text.
static bool readPlain(StringRef &Text, Drawing &Graph) {
  std::vector<Drawing::Arrow> Edges;
  int Height = 0;
  while (!Text.empty()) {
    StringRef Line;
    std::tie(Line, Text) = Text.split('\n');
    SmallVector<StringRef> Words(split(Line, ' '));
    auto Number = [&](size_t At) {
      double Value = 0;
      return At < Words.size() && to_float(Words[At], Value) ? Value : 0;
    };
    auto Pixels = [&](size_t At) {
      return int(std::lround(Number(At) * PixelsPerInch));
    };
    if (Words[0] == "stop") {
      Graph.Edges = std::move(Edges);
      return true;
    }
    if (Words[0] == "graph") {
      Height = Pixels(3) + Margin;
    } else if (Words[0] == "node" && size_t(Number(1)) < Graph.Nodes.size()) {
      Drawing::Box &Node = Graph.Nodes[size_t(Number(1))];
      Node.Left = Margin + Pixels(2) - Node.Width / 2;
      Node.Top = Height - Pixels(3) - Node.Height / 2;
    } else if (Words[0] == "edge") {
      Edges.push_back({unsigned(Number(1)), unsigned(Number(2))});
      for (size_t Point = 0; Point < size_t(Number(3)); ++Point)
        append_values(Edges.back().Points, Margin + Pixels(4 + 2 * Point),
                      Height - Pixels(5 + 2 * Point));
    }
  }
  return false;
}

void layOut(MutableArrayRef<Drawing> Drawings) {
  constexpr uint64_t MaxEffort = 12'000;
  std::vector<Drawing *> Sent;
  std::string Input;
  raw_string_ostream OS(Input);
  for (Drawing &Graph : Drawings) {
    if (Graph.Nodes.size() <= 1 && Graph.Edges.empty()) {
      for (Drawing::Box &Only : Graph.Nodes)
        Only.Left = Only.Top = Margin;
    } else if (effortOf(Graph) > MaxEffort) {
      stack(Graph, "The graph is too large for Graphviz.");
    } else {
      printDot(Graph, OS);
      Sent.push_back(&Graph);
    }
  }
  if (Sent.empty())
    return;
  ErrorOr<std::string> Dot = sys::findProgramByName("dot");
  std::string Output =
      Dot ? expectedToOptional(outputOf({*Dot, "-q", "-Tplain"}, Input))
                .value_or("")
          : "";
  StringRef Why = Dot ? "Graphviz's dot failed." : "Graphviz is not installed.";
  StringRef Rest = Output;
  bool AllPlaced = true;
  for (Drawing *Graph : Sent)
    if (!(AllPlaced &= readPlain(Rest, *Graph)))
      stack(*Graph, Why);
  if (!AllPlaced)
    errs() << "warning: " << Why << " Graphs are drawn as columns.\n";
}

void Drawing::print(json::OStream &Json) const {
  Json.object([&] {
    Json.attribute("note", Note);
    Json.attributeArray("nodes", [&] {
      for (const Box &Node : Nodes)
        Json.value({Node.Left, Node.Top, Node.Width, Node.Height});
    });
    Json.attributeArray("edges", [&] {
      for (const Arrow &Edge : Edges)
        Json.value({Edge.From, Edge.To, json::Array(Edge.Points)});
    });
  });
}

} // namespace fixopt::explore
