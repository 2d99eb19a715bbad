#include <iostream>
#include <lllcount/lllcount.hpp>

#if __has_include("runtime/runtime.hpp")
#error "the internal headers are visible to users of the library"
#endif

int main() {
  lllcount::Instance instance = lllcount::read_text("p cnf 4 1\n1 2 0\n");
  instance.add_clause({2, 3});
  std::cout << lllcount::count(instance).exact_count.value_or("no exact count") << '\n';
}
