const int limits[4] = {1, 2, 3, 4};
__attribute__((noinline)) static int limit(const int *table, int k) { return table[k & 3] * k; }
static const int others[4] = {5, 6, 7, 8};
int isBig(int k) { return limit(k ? limits : others, k) > 100; }
int handler(void) { return 1; }
static int idle(void) { return 0; }
static int (*chosen)(void) = idle;
__attribute__((noinline)) static void choose(int k) { if (k) chosen = handler; }
int dispatch(int k) { choose(k); return chosen(); }
