#include "model/law_map.hpp"

#include <gtest/gtest.h>

#include <random>

namespace lllcount {
namespace {

TEST(LawMap, ActsAsAnArray) {
  constexpr LawId kLaws = 3;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    std::mt19937_64 random(seed);
    LawMap map;
    Buffer<LawId> plain;
    for (int step = 0; step < 12; ++step) {
      const auto law = static_cast<LawId>(random() % kLaws);
      const std::size_t choice = random() % 6;
      if (choice == 0) {
        map = LawMap(plain);
      } else if (choice < 4 || plain.empty()) {
        const std::size_t count = std::array<std::size_t, 5>{0, 1, 1023, 1024, 2500}[random() % 5];
        map.append(count, law);
        plain.insert(plain.end(), count, law);
      } else {
        const auto variable = static_cast<Variable>(choice == 4 ? random() % plain.size() : plain.size() - 1);
        map.set(variable, law);
        plain[variable] = law;
      }
      ASSERT_EQ(map.size(), plain.size());
      std::vector<std::size_t> expected(kLaws);
      for (Variable variable = 0; variable < plain.size(); ++variable) {
        ASSERT_EQ(map[variable], plain[variable]) << seed;
        ++expected[plain[variable]];
      }
      std::vector<std::size_t> usage(kLaws);
      map.count_into(usage);
      ASSERT_EQ(usage, expected) << seed;
    }
  }
}

}  // namespace
}  // namespace lllcount
