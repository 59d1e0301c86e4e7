#include <unistd.h>
int ticks;
void on_tick(int s) { if (++ticks > 200) { write(1, "stuck\n", 6); _exit(0); } }
