// Holding draws against the distribution that brute force finds.
#pragma once

#include <gtest/gtest.h>

#include <boost/math/special_functions/gamma.hpp>
#include <vector>

#include "api/on_runtime.hpp"
#include "support/brute_force.hpp"

namespace lllcount::testing {

// Several hundred tests together then fail by chance once in a thousand seeds.
inline constexpr double kUnlikely = 1e-6;

inline bool is_counted(const System& system, std::span<const Value> values) {
  const auto violated = [&](ConstraintId id) { return brute_violated(system[id], values); };
  return std::ranges::any_of(id_range(0, system.size()), violated) == system.counts_failures;
}

// How often each assignment of a tiny instance has come.
class Census {
 public:
  explicit Census(const Instance& instance, std::span<const Setting> assumptions = {})
      : system_(InstanceAccess::system(instance)) {
    const Variables& variables = system_.variables;
    std::vector<Value> values(variables.size());
    for (bool more = true; more;) {
      const auto agrees = [&](Setting setting) { return values[setting.variable] == setting.value; };
      double weight = is_counted(system_, values) && std::ranges::all_of(assumptions, agrees) ? 1 : 0;
      for (const Variable at : id_range(0, values.size()))
        weight *= variables.weights_in(variables.distribution_of(at))[values[at]];
      total_ += weights_.emplace_back(weight);
      more = false;
      for (auto at = static_cast<Variable>(values.size()); !more && at-- > 0;) {
        more = ++values[at] < variables.domain_size(at);
        if (!more) values[at] = 0;
      }
    }
    counts_.resize(weights_.size());
  }

  [[nodiscard]] bool is_possible() const { return total_ > 0; }

  void add(std::span<const Value> values) {
    std::size_t cell = 0;
    for (const Variable at : id_range(0, values.size())) cell = cell * system_.variables.domain_size(at) + values[at];
    ++counts_.at(cell);
    ++draws_;
  }

  // The p-value of Pearson's test, with rare assignments pooled. It is 0 if one has come that cannot.
  [[nodiscard]] double p_value() const {
    constexpr double kLeastExpected = 20;
    double statistic = 0;
    double cells = 0;
    double expected = 0;
    double seen = 0;
    const auto close = [&](double own_expected, double own_seen) {
      statistic += (own_seen - own_expected) * (own_seen - own_expected) / own_expected;
      ++cells;
    };
    for (std::size_t cell = 0; cell < counts_.size(); ++cell) {
      if (weights_[cell] == 0 && counts_[cell] > 0) return 0;
      const double own = draws_ * weights_[cell] / total_;
      if (own >= kLeastExpected) {
        close(own, counts_[cell]);
        continue;
      }
      expected += own;
      seen += counts_[cell];
      if (expected >= kLeastExpected) close(std::exchange(expected, 0), std::exchange(seen, 0));
    }
    return cells < 2 ? 1 : boost::math::gamma_q((cells - 1) / 2, statistic / 2);
  }

 private:
  const System& system_;
  std::vector<double> weights_;
  std::vector<double> counts_;
  double total_ = 0;
  double draws_ = 0;
};

inline SampleReport draw(const Instance& instance, const samplers::Demand& demand,
                         const std::function<void(std::span<const Value>)>& take, unsigned threads = 1,
                         const Tuning& tuning = {}) {
  Runtime runtime({.threads = threads}, nullptr, tuning);
  return sample(
      instance, {}, demand, [&](const Draw& drawn) { take(drawn.values); }, runtime);
}

// Whether the route that is demanded made the draws. Whatever was drawn or said must be right.
inline bool fits(const Instance& instance, const samplers::Demand& demand, const Tuning& tuning = {}) {
  Census census(instance);
  const SampleReport report = draw(
      instance, demand, [&](std::span<const Value> values) { census.add(values); }, 1, tuning);
  if (report.status == SampleStatus::no_route) return false;
  EXPECT_EQ(report.status, census.is_possible() ? SampleStatus::ok : SampleStatus::no_solution) << report.reason;
  if (report.status != SampleStatus::ok) return false;
  EXPECT_EQ(report.drawn, demand.count);
  EXPECT_TRUE(report.exact);
  EXPECT_GT(census.p_value(), kUnlikely);
  return report.routes == std::vector{std::string(demand.only)};
}

}  // namespace lllcount::testing
