#include "program/stock.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace lllcount::testing {
namespace {

namespace stock = cli::stock;

constexpr std::size_t kPage = std::size_t{2} << 20U;

// The blocks outgrow the stock, whose growth and shrinking must leave those that are in use alone.
TEST(Stock, BlocksNeverOverlapAndKeepTheirBytes) {
  EXPECT_EQ(stock::take(kPage), nullptr);
  stock::grow_to(8 * kPage, Resources());
  EXPECT_EQ(stock::take(kPage - 1), nullptr);
  std::mt19937 random(1);
  EXPECT_EQ(stock::size_of(&random), 0U);
  std::map<char*, std::size_t> blocks;
  const auto mark_of = [](std::size_t size) { return static_cast<char>(size | 1U); };
  const auto give_back = [&](auto block) {
    const auto [first, size] = *block;
    EXPECT_TRUE(first[0] == mark_of(size) && first[size - 1] == mark_of(size));
    stock::give_back(first);
    blocks.erase(block);
  };
  for (int turn = 0; turn < 60; ++turn) {
    if (turn == 30) stock::grow_to(12 * kPage, Resources());
    const std::size_t size = kPage + random() % (3 * kPage);
    auto* const first = static_cast<char*>(stock::take(size));
    ASSERT_NE(first, nullptr);
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(first) % kPage, 0U);
    EXPECT_EQ(stock::size_of(first), (size + kPage - 1) / kPage * kPage);
    for (const auto& [other, length] : blocks) EXPECT_TRUE(first + size <= other || other + length <= first);
    first[0] = first[size - 1] = mark_of(size);
    blocks[first] = size;
    EXPECT_LT(static_cast<std::size_t>(first - blocks.begin()->first), 40 * kPage) << "gaps are used again";
    if (blocks.size() > 5) give_back(std::next(blocks.begin(), static_cast<int>(random() % blocks.size())));
  }
  while (!blocks.empty()) give_back(blocks.begin());
  stock::clear();
}

}  // namespace
}  // namespace lllcount::testing
