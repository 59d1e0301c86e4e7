long step(long n, long total);
long next(long n, long total) { return n ? step(n, total) : total; }
