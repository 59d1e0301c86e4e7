long distance(void *from, void *to) { return (long)to - (long)from; }
