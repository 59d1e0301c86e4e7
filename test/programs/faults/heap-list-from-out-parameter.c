// A list that came through an out-parameter keeps the nodes of earlier trips.
// output: 10
#include <stdio.h>
#include <stdlib.h>
struct node { struct node *next; int value; };
struct list { struct node *head; };
__attribute__((noinline)) static int create(struct list **out) {
  *out = calloc(1, sizeof **out);
  return *out == NULL;
}
static struct list *must_create(void) {
  struct list *l;
  if (create(&l)) abort();
  return l;
}
__attribute__((noinline)) static int sum(struct list *l, int most) {
  int s = 0;
  for (struct node *n = l->head; n && most--; n = n->next) s += n->value;
  return s;
}
__attribute__((noinline)) static void push(struct list *l, struct node *n) {
  n->next = l->head;
  l->head = n;
}
volatile int count = 4;
int main(void) {
  struct list *l = must_create();
  for (int i = 1; i <= count; i++) {
    struct node *n = malloc(sizeof *n);
    n->value = i;
    push(l, n);
  }
  printf("%d\n", sum(l, count));
}
