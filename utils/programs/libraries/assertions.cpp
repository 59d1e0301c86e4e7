// GoogleTest (Debian: googletest): registering, running and failing tests.
// flags: -I/usr/src/googletest/googletest -I/usr/src/googletest/googletest/include
#include <src/gtest-all.cc>

#include <gtest/gtest-spi.h>

struct Numbers : testing::TestWithParam<int> {};

static size_t Printed;

TEST_P(Numbers, AreCompared) {
  std::vector<int> Row(12, GetParam());
  Printed += testing::PrintToString(Row).size();
  EXPECT_EQ(Row, Row);
  EXPECT_NONFATAL_FAILURE(EXPECT_EQ(std::string("a\nb\nc"), "a\nx\nc"), "diff");
}
INSTANTIATE_TEST_SUITE_P(Many, Numbers, testing::Range(0, 8000));

int main(int Count, char **Words) {
  testing::InitGoogleTest(&Count, Words);
  testing::TestEventListeners &Listeners = testing::UnitTest::GetInstance()->listeners();
  delete Listeners.Release(Listeners.default_result_printer());
  int Status = RUN_ALL_TESTS();
  std::printf("%d %zu\n", Status, Printed);
  return Status;
}
