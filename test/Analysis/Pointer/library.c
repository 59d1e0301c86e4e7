// A library function's model holds only for its own type and known formats.
// RUN: %emit-O0 -w %s | %opt -passes='print<fixopt-escape>' -disable-output 2>&1 | FileCheck %s
// RUN: %emit-O0 -w -DOWN_FREE %s | %opt -passes='print<fixopt-escape>' -disable-output 2>&1 \
// RUN:   | FileCheck %s --check-prefix=OWN --allow-empty
// OWN-NOT: malloc@
void *malloc(unsigned long);
int printf(const char *, ...);
unsigned long strlen(const char *);
void exp(void *);
int atoi(void *, void *);
#ifdef OWN_FREE
void free(void *block) {}
#endif

void calls(const char *format) {
  strlen(malloc(1));                           // CHECK: malloc@[[#@LINE]]: {local}
  exp(malloc(1));                              // CHECK: malloc@[[#@LINE]]: {escapes
  atoi(malloc(1), 0);                          // CHECK: malloc@[[#@LINE]]: {escapes
  printf("%-*.3s %% %5.2Lf", 4, malloc(1), 1.0L); // CHECK: malloc@[[#@LINE]]: {local}
  printf("%lx", malloc(1));                    // CHECK: malloc@[[#@LINE]]: {escapes
  printf("%Zn", malloc(1));                    // CHECK: malloc@[[#@LINE]]: {escapes
  printf("%1$s", malloc(1));                   // CHECK: malloc@[[#@LINE]]: {escapes
  printf("%W", malloc(1));                     // CHECK: malloc@[[#@LINE]]: {escapes
  printf("%s%", malloc(1));                    // CHECK: malloc@[[#@LINE]]: {escapes
  printf(format, malloc(1));                   // CHECK: malloc@[[#@LINE]]: {escapes
}
