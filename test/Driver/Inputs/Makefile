main: main.o kernel.o answer.o
	$(CXX) $(CXXFLAGS) $^ -o $@
answer.o: answer.S
	$(CC) $(CFLAGS) -c $<
-include *.d
