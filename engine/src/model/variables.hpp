// Variables and the distributions that they are drawn from.
#pragma once

#include <cstdint>
#include <lllcount/instance.hpp>
#include <optional>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/extended_float.hpp"
#include "base/stack_map.hpp"
#include "model/distribution_map.hpp"

namespace lllcount {

class Runtime;

// A distribution is a list of weights, one a value. Variables with equal weights share one distribution, so an
// unweighted instance stores nothing for each variable. Only among very many distributions may two be equal.
class Variables {
 public:
  // The distribution with these weights, added if it is new. Throws InvalidArgument for an empty or too large domain
  // and for a weight that is negative, not finite, or too small beside the others. All may be zero.
  DistributionId intern(std::span<const double> weights);

  // What adopt_distributions() needs of a task's distributions, in as little memory as that takes.
  [[nodiscard]] Variables as_batch() &&;
  // Adds the distributions that some tasks have interned, each in a `batches` entry of its own, and returns their ids
  // here.
  std::vector<Buffer<DistributionId>> adopt_distributions(std::span<const Variables* const> batches, Runtime& runtime);

  // Appends `count` variables. Throws InvalidArgument past the limit.
  void add(std::size_t count, DistributionId distribution);
  void set_distribution(Variable variable, DistributionId distribution) {
    distribution_of_.set(variable, distribution);
  }
  // Replaces all variables by one for each entry of `distributions`.
  void assign(Buffer<DistributionId> distributions) { distribution_of_ = DistributionMap(std::move(distributions)); }
  // Renumbers the variables `kept` from 0, and sets the others aside: they lose their numbers, but still count in
  // distribution_usage().
  void keep_only(std::span<const Variable> kept);
  // The same distributions, under the same ids, and no variables.
  [[nodiscard]] Variables distributions_only() const;

  [[nodiscard]] std::size_t size() const { return distribution_of_.size(); }
  [[nodiscard]] std::size_t distribution_count() const { return distributions_.size(); }
  [[nodiscard]] bool share_one_distribution() const { return distribution_of_.is_uniform(); }
  [[nodiscard]] DistributionId distribution_of(Variable variable) const { return distribution_of_[variable]; }

  [[nodiscard]] std::span<const double> weights_in(DistributionId distribution) const {
    return {&weights_[distributions_[distribution].first], distributions_[distribution].size};
  }
  // The weights over their total, each within 3 roundoffs; zero exactly where the weight is.
  [[nodiscard]] std::span<const double> probabilities_in(DistributionId distribution) const {
    return {&probabilities_[distributions_[distribution].first], distributions_[distribution].size};
  }
  // The sum of the weights, within 2 roundoffs.
  [[nodiscard]] ExtendedFloat total_of(DistributionId distribution) const {
    return ExtendedFloat(distributions_[distribution].total) *
           (distributions_[distribution].total_is_scaled ? kTotalScale : 1);
  }

  [[nodiscard]] std::span<const double> probabilities(Variable variable) const {
    return probabilities_in(distribution_of(variable));
  }
  [[nodiscard]] double probability(Variable variable, Value value) const {
    return probabilities_[distributions_[distribution_of(variable)].first + value];
  }
  [[nodiscard]] std::size_t domain_size(Variable variable) const {
    return distributions_[distribution_of(variable)].size;
  }

  // For each distribution, the number of variables that have it, with those that were set aside.
  [[nodiscard]] std::vector<std::size_t> distribution_usage() const;
  // The same for those that were set aside, and only for the first distributions.
  [[nodiscard]] std::span<const std::size_t> set_aside() const { return set_aside_; }
  // The number of variables from `first` on that have its distribution, or fewer, but at least 1.
  [[nodiscard]] std::size_t run_from(Variable first) const { return distribution_of_.run_from(first); }
  // Whether some variable has a weight other than 1.
  [[nodiscard]] bool weighted() const;

 private:
  static constexpr double kTotalScale = 0x1p32;  // Brings any total into a double's range.

  struct Distribution {
    std::size_t first;
    std::uint32_t size;
    bool total_is_scaled;
    double total;
  };

  Buffer<Distribution> distributions_;
  Buffer<double> weights_;
  Buffer<double> probabilities_;
  std::optional<StackMap<DistributionId>> distributions_by_hash_;  // If a hash is taken, by the next free one.
  DistributionMap distribution_of_;
  std::vector<std::size_t> set_aside_;  // For each of the first distributions, a number of variables.
};

}  // namespace lllcount
