#include "model/distribution_map.hpp"

#include <gtest/gtest.h>

#include <random>

namespace lllcount {
namespace {

TEST(DistributionMap, ActsAsAnArray) {
  constexpr DistributionId kDistributions = 3;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    std::mt19937_64 random(seed);
    DistributionMap map;
    Buffer<DistributionId> plain;
    for (int step = 0; step < 12; ++step) {
      const auto distribution = static_cast<DistributionId>(random() % kDistributions);
      const std::size_t choice = random() % 6;
      if (choice == 0) {
        map = DistributionMap(plain);
      } else if (choice < 4 || plain.empty()) {
        const std::size_t count = std::array<std::size_t, 5>{0, 1, 1023, 1024, 2500}[random() % 5];
        map.append(count, distribution);
        plain.insert(plain.end(), count, distribution);
      } else {
        const auto variable = static_cast<Variable>(choice == 4 ? random() % plain.size() : plain.size() - 1);
        map.set(variable, distribution);
        plain[variable] = distribution;
      }
      ASSERT_EQ(map.size(), plain.size());
      std::vector<std::size_t> expected(kDistributions);
      for (Variable variable = 0; variable < plain.size(); ++variable) {
        ASSERT_EQ(map[variable], plain[variable]) << seed;
        ++expected[plain[variable]];
      }
      std::vector<std::size_t> usage(kDistributions);
      map.count_into(usage);
      ASSERT_EQ(usage, expected) << seed;
    }
  }
}

}  // namespace
}  // namespace lllcount
