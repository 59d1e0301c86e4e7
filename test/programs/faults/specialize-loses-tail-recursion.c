// A walk by tail recursion must stay a loop when its callback, whose local escapes, becomes known.
// output: 5888890
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct node { struct node *next; int value; };
long total;
static void width(int n) { char text[16]; snprintf(text, sizeof text, "%d", n); total += strchr(text, 0) - text + !strtok(text, ","); }
void each(struct node *n, void (*visit)(int)) {
  if (!n) return;
  visit(n->value);
  each(n->next, visit);
}
int main(void) {
  struct node *list = 0;
  for (int i = 0; i < 1000000; i++) { struct node *n = malloc(sizeof *n); *n = (struct node){list, i}; list = n; }
  each(list, width);
  printf("%ld\n", total);
}
