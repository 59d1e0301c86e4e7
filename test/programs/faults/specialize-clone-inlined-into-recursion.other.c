int descend(int n);
int other(int n) { return descend(n); }
