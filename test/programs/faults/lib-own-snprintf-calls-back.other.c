#include <stddef.h>
void on_character(void);
int snprintf(char *to, size_t n, const char *format, ...) { to[0] = '?'; to[1] = 0; on_character(); return 1; }
