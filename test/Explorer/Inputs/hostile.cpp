// </script><script>window.broken = 1</script><!-- <script> -->
#include <vector>

int größe(int höhe, int 変数) {
  const char *text = "</script><img src=x onerror=window.broken=2>]]>\\\"";
  while (höhe-- > 0)
    変数 += text[höhe & 7]; /* </SCRIPT > ${window.broken = 3} <!-- scripts --> */
  return 変数;
}

int renamed(std::vector<int> &цифры) __asm__("</script><img src=x>\"\\");
int renamed(std::vector<int> &цифры) {
  try {
    цифры.push_back(größe(3, 4));
  } catch (...) {
    return -1;
  }
  return цифры.back();
}
