// The simulator's C library, to be compared with the host's.
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Keeps the compiler from working out the answers itself.
static char *hide(const char *text) { return *(char *volatile *)&text; }
static int sign(int order) { return (order > 0) - (order < 0); }
static int byTens(const void *a, const void *b) { return *(int *)a / 10 - *(int *)b / 10; }

static void say(const char *format, ...) {
  char line[12];
  va_list list, again;
  va_start(list, format);
  va_copy(again, list);
  int length = vsnprintf(line, sizeof line, format, list);
  vfprintf(stdout, format, again);
  printf(" [%s] %d\n", line, length);
  va_end(list), va_end(again);
}

int main(void) {
  int count;
  say("%5d|%-5d|%+.3d|%05u|%hhd|%hx|%#lo|%zu", 1, -2, 3, 4u, 200, -1, 8L, sizeof count);
  say("%*.*f|%-*s|%.2s|%3c|%%|%e|%G|%a|%Lf", 9, 2, 3.14159, 4, "ab", "xyz", 'c', 1e10, 1e-10, 0.1, 2.5L);
  printf("%p%n %lld\n", NULL, &count, (long long)INT64_MIN);
  putchar('0' + count), fputc('-', stdout), fputs("x", stdout), fwrite("yz\n", 1, 3, stdout);

  char buffer[32], *end, *text = hide("one, two,,three");
  strncpy(buffer, hide("ab"), sizeof buffer), strcat(buffer, text), strncat(buffer, text, 2);
  memmove(buffer + 1, buffer, strlen(buffer) + 1);
  puts(buffer);
  for (char *word = strtok(buffer, ", "); word; word = strtok(NULL, ", "))
    printf("<%s>", word);
  printf("\n%s %s %s %s %s %d\n", strchr(text, 't'), strrchr(text, 't'), strstr(text, ",,"),
         strpbrk(text, "wh"), (char *)memchr(text, ' ', 9), !strchr(text, 'q'));
  printf("%zu %zu %zu %d %d %d %d\n", strspn(text, "eno"), strcspn(text, "w"), strnlen(text, 4),
         sign(strcmp(text, "one")), sign(strncmp(text, "onf", 2)),
         sign(memcmp(text, "\377", 1)), sign(strcasecmp(hide("ABC"), "abd")));
  unsigned classes = 0;
  for (int c = -1; c < 256; c++)
    classes = classes * 31 + !isalpha(c) + 2 * !isdigit(c) + 4 * !isspace(c) + 8 * !ispunct(c) +
              16 * !(isupper)(c) + 32 * !isxdigit(c) + 64 * !iscntrl(c) + 128 * !isgraph(c) +
              toupper(c) + (tolower)(c);
  printf("%u\n", classes);

  long number = strtol(hide(" -0x1fz"), &end, 0);
  printf("%ld %s %d %g %lu", number, end, atoi(hide("12a")), atof(hide("1e3")),
         strtoul(hide("99999999999999999999"), NULL, 10));
  printf(" %d %d %ld\n", errno == ERANGE, div(number, 7).rem, ldiv(number, 7).quot);
  printf("%a %a %La\n", exp(number), atan2f(number, 3), cbrtl(number));

  int *values = calloc(4, sizeof(int));
  values = realloc(values, 50 * sizeof(int));
  for (int i = 4; i < 50; i++) {
    if (i == 20)
      srand(7);
    values[i] = rand() % 100;
  }
  qsort(values, 50, sizeof(int), byTens);
  for (int i = 0; i < 50; i++)
    printf("%d ", values[i] / 10);
  printf("%d\n", *(int *)bsearch(&values[30], values, 50, sizeof(int), byTens) / 10);
  free(values);
  char *copy = strdup(text), *zeros = calloc(200, 1), *page = aligned_alloc(4096, 4096);
  printf("%s %d %d\n", copy, zeros[40], (int)((uintptr_t)hide(page) % 4096));
  free(copy), free(zeros), free(page), free(NULL);
}
