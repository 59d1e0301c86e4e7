static int better(void) { return 2; }
int (*const handlers[1])(void) = {better};
