// Functions named like the library's keep one pointer and write through another.
// output: 8 5
#include <stdio.h>
void fmod(int *counter, int by);
int sinf(int *kept);
void touch(void);
static int counter = 1, watched = 2;
volatile int seven = 7;
int main(void) {
  fmod(&counter, seven);
  sinf(&watched);
  touch();
  printf("%d %d\n", counter, watched);
}
