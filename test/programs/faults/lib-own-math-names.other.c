static int *held;
void fmod(int *counter, int by) { *counter += by; }
int sinf(int *kept) { return held = kept, 0; }
void touch(void) { *held = 5; }
