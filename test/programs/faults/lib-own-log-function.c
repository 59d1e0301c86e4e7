// A function with a library's name but another type is the program's own.
// output: 7
#include <stdio.h>
struct Event { int code, stamp; };
void log(struct Event *);
static struct Event e;
int main(int argc, char **argv) { e.code = argc + 2; log(&e); printf("%d\n", e.stamp); }
