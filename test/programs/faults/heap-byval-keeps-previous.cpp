// A byval parameter carries each node to the next iteration.
// output: 10
#include <cstdio>
struct Node { int Value; Node *Next; };
struct List { long Size, Capacity; Node *Head; };
__attribute__((noinline)) static void push(List &L, Node *N) { N->Next = L.Head, L.Head = N, ++L.Size; }
__attribute__((noinline)) static int build(List L, int Count) {
  for (int I = 1; I <= Count; ++I)
    push(L, new Node{I, nullptr});
  int Sum = 0;
  for (Node *N = L.Head; L.Size--; N = N->Next)
    Sum += N->Value;
  return Sum;
}
volatile int Four = 4;
int main() { std::printf("%d\n", build(List(), Four)); }
