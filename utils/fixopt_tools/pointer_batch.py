"""Puts random pointer programs into one set of files, which prints a line for each.

The programs share only the array `input` and the C library, so none can make another's
objects escape. The files include no system header, since reading those takes time.
"""
from pathlib import Path
from typing import Sequence

from .pointer_generator import STACK_BYTES, entry_name
from .pointer_model import HEADER, LIBRARY, MAIN, OTHER, Draft

DRIVER = "driver.c"

DECLARATIONS = """\
typedef unsigned long u64;
typedef unsigned __attribute__((may_alias)) AnyHalf;
typedef u64 __attribute__((may_alias)) AnyWord;
typedef __builtin_va_list va_list;
#define va_start __builtin_va_start
#define va_arg __builtin_va_arg
#define va_end __builtin_va_end
enum { ReadWrite = 3, Anonymous = 0x22, FixedIfFree = 0x100000 };
void *malloc(u64), *calloc(u64, u64), *realloc(void *, u64), *memalign(u64, u64);
void free(void *), abort(void), *_Znwm(u64), _ZdlPv(void *);
u64 malloc_usable_size(void *);
void *mmap(void *, u64, int, int, int, long), *memchr(const void *, int, u64);
void *memcpy(void *, const void *, u64), *memmove(void *, const void *, u64);
void *memset(void *, int, u64);
int snprintf(char *, u64, const char *, ...), sscanf(const char *, const char *, ...);
unsigned long long strtoull(const char *, char **, int);
void qsort(void *, u64, u64, void *);
void *bsearch(const void *, const void *, u64, u64, void *);
int pthread_create(u64 *, void *, void *, void *), pthread_join(u64, void **);
__attribute__((returns_twice)) int _setjmp(void *);
__attribute__((noreturn)) void _longjmp(void *, int);

extern volatile int input[];
void watch(void *block, u64 size);
u64 sumWhenFreed(void);
struct Case { u64 seed, (*run)(void); };
"""

# It is built by plain clang, apart from the programs. Each of them has a process of
# its own, so that a crash names its seed, and runs on a thread with a small stack.
DRIVER_SOURCE = """\
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

typedef unsigned long u64;
extern const struct Case { u64 seed, (*run)(void); } cases[];
volatile int input[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};

// A program may ask what a block held at the moment when it was freed.
static unsigned char *watched;
static u64 watchedSize, sum;
void watch(void *block, u64 size) { watched = block, watchedSize = size, sum = 0; }
u64 sumWhenFreed(void) { return sum; }
void __libc_free(void *);
void free(void *block) {
  if (block && block == watched) {
    for (u64 i = 0; i < watchedSize; i++) sum += watched[i];
    watched = 0;
  }
  __libc_free(block);
}

// C++'s operators new and delete.
void *_Znwm(u64 size) { return malloc(size); }
void _ZdlPv(void *block) { free(block); }

static void *runCase(void *given) {
  const struct Case *one = given;
  dprintf(STDOUT_FILENO, "%lu hash %016lx\\n", one->seed, one->run());
  _exit(0);
}

int main(void) {
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  for (const struct Case *one = cases; one->run; one++) {
    if (fork() == 0) {
      setrlimit(RLIMIT_CPU, &(struct rlimit){2, 2});
      alarm(60);
      pthread_t thread;
      pthread_attr_t attributes;
      pthread_attr_init(&attributes);
      pthread_attr_setstacksize(&attributes, STACK_BYTES);
      if (!pthread_create(&thread, &attributes, runCase, (void *)one))
        pthread_join(thread, 0);
      _exit(1);
    }
    int status = -1;
    wait(&status);
    if (status) dprintf(STDOUT_FILENO, "%lu wait status %d\\n", one->seed, status);
  }
}
""".replace("STACK_BYTES", str(STACK_BYTES))


def sources(drafts: Sequence[Draft]) -> dict[str, str]:
    """The text of each file. There is no library if no program needs one."""
    def parts(file: str) -> list[str]:
        return [line for draft in drafts if draft.files[file]
                for line in ("", f"// Seed {draft.seed}", *draft.files[file])]

    cases = ["", *(f"u64 {entry_name(draft.seed)}(void);" for draft in drafts),
             "const struct Case cases[] = {",
             *(f"  {{{draft.seed}, {entry_name(draft.seed)}}}," for draft in drafts),
             "  {0}};"]
    include = f'#include "{HEADER}"'
    files = {HEADER: [DECLARATIONS, *parts(HEADER)],
             MAIN: [include, *parts(MAIN), *cases], OTHER: [include, *parts(OTHER)]}
    if library := parts(LIBRARY):
        files[LIBRARY] = [include, *library]
    return {name: "\n".join([*lines, ""]) for name, lines in files.items()}


def write(drafts: Sequence[Draft], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / LIBRARY).unlink(missing_ok=True)
    for name, text in sources(drafts).items():
        (folder / name).write_text(text)
