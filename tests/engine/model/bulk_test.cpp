#include <gtest/gtest.h>

#include <cmath>
#include <lllcount/lllcount.hpp>

#include "model/system.hpp"

namespace lllcount::testing {
namespace {

TEST(Bulk, ClausesAreAddedAllOrNotAtAll) {
  Instance instance;
  instance.add_variables(3);
  instance.add_clause({1, 2});
  for (const std::vector<int>& bad : {std::vector{-1, 0, 4, 0}, {-1, 0, 2}}) {
    EXPECT_THROW(instance.add_clauses(bad), InvalidArgument);
    EXPECT_EQ(count(instance).exact_count, "6");
  }
  EXPECT_EQ(instance.add_clauses(std::vector{2, 3, 0, -1, -2, -3, 0}), 1U);
  EXPECT_EQ(count(instance).exact_count, "4");
}

TEST(Bulk, WeightsAreSetAllOrNotAtAll) {
  Instance instance;
  instance.add_variables(3);
  const std::vector<Variable> variables{2, 0};
  for (const std::vector<double>& bad : {std::vector{0.0, 2.0, 3.0, -1.0}, {1, 2, 3}, {1, 2, 3, 4, 5, 6}}) {
    EXPECT_THROW(instance.set_weight_rows(variables, bad), InvalidArgument);
    EXPECT_EQ(count(instance).exact_count, "8");
  }
  instance.set_weight_rows(variables, std::vector<double>{1, 2, 3, 4});
  instance.add_clause({3});
  EXPECT_NEAR(count(instance).log10_count.estimate, std::log10(2 * 7 * 2), 1e-12);
}

TEST(Bulk, OnlyEqualTablesAreShared) {
  Instance instance;
  instance.add_variables(4);
  instance.forbid_tuples({0, 1}, {{0, 0}, {1, 1}});
  instance.forbid_tuples({2, 3}, {{0, 0}, {1, 1}});
  instance.forbid_tuples({0, 2, 1, 3}, {{0, 0, 1, 1}});
  const auto& payloads = InstanceAccess::system(instance).payloads;
  EXPECT_EQ(payloads[0], payloads[1]);
  EXPECT_NE(payloads[1], payloads[2]);
  EXPECT_EQ(count(instance).exact_count, "3");
}

TEST(Bulk, TruncatingRestoresWhatWasThere) {
  Instance instance;
  instance.add_variables(3);
  instance.add_clause({1, 2});
  instance.forbid_tuples({1, 2}, {{0, 0}});
  instance.not_all_equal({0, 1});
  instance.forbid_tuples({0}, {{1}});
  instance.truncate(5);
  EXPECT_EQ(count(instance).exact_count, "2");
  instance.truncate(2);
  EXPECT_EQ(count(instance).exact_count, "5");
  EXPECT_EQ(InstanceAccess::system(instance).payloads.size(), 1U);
  instance.truncate(1);
  EXPECT_EQ(count(instance).exact_count, "6");
  EXPECT_TRUE(InstanceAccess::system(instance).only_nogoods());
}

}  // namespace
}  // namespace lllcount::testing
