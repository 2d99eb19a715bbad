// Variables and the laws that they are drawn from.
#pragma once

#include <cstdint>
#include <lllcount/instance.hpp>
#include <span>
#include <unordered_map>
#include <vector>

#include "model/law_map.hpp"
#include "support/buffer.hpp"
#include "support/wide.hpp"

namespace lllcount {

// A law is a list of weights, one a value. Variables with equal weights share one law, so an unweighted instance
// stores nothing for each variable.
class Variables {
 public:
  // The law with these weights, added if it is new. Throws InvalidArgument for an empty or too large domain and for
  // a weight that is negative, not finite, or too small beside the others. All may be zero.
  LawId intern(std::span<const double> weights);

  // Appends `count` variables. Throws InvalidArgument past the limit.
  void add(std::size_t count, LawId law);
  void set_law(Variable variable, LawId law) { law_of_.set(variable, law); }
  // Replaces all variables by one for each entry of `laws`.
  void assign(Buffer<LawId> laws) { law_of_ = LawMap(std::move(laws)); }
  // Renumbers the variables `kept` from 0, and sets the others aside: they lose their numbers, but still count in
  // law_usage().
  void keep_only(std::span<const Variable> kept);
  // The same laws, under the same ids, and no variables.
  [[nodiscard]] Variables laws_only() const;

  [[nodiscard]] std::size_t size() const { return law_of_.size(); }
  [[nodiscard]] std::size_t law_count() const { return laws_.size(); }
  [[nodiscard]] bool share_one_law() const { return law_of_.is_uniform(); }
  [[nodiscard]] LawId law_of(Variable variable) const { return law_of_[variable]; }

  [[nodiscard]] std::span<const double> law_weights(LawId law) const {
    return {&weights_[laws_[law].first], laws_[law].size};
  }
  // The weights over their total, each within 3 roundoffs; zero exactly where the weight is.
  [[nodiscard]] std::span<const double> law_chances(LawId law) const {
    return {&chances_[laws_[law].first], laws_[law].size};
  }
  // The sum of the weights, within 2 roundoffs.
  [[nodiscard]] Wide law_total(LawId law) const { return laws_[law].total; }

  [[nodiscard]] std::span<const double> chances(Variable variable) const { return law_chances(law_of(variable)); }
  [[nodiscard]] double chance(Variable variable, Value value) const {
    return chances_[laws_[law_of(variable)].first + value];
  }
  [[nodiscard]] std::size_t domain_size(Variable variable) const { return laws_[law_of(variable)].size; }

  // For each law, the number of variables that have it, with those that were set aside.
  [[nodiscard]] std::vector<std::size_t> law_usage() const;
  // Whether some variable has a weight other than 1.
  [[nodiscard]] bool weighted() const;

 private:
  struct Law {
    std::size_t first;
    std::size_t size;
    Wide total;
  };

  std::vector<Law> laws_;
  std::vector<double> weights_;
  std::vector<double> chances_;
  std::unordered_multimap<std::uint64_t, LawId> laws_by_hash_;
  LawMap law_of_;
  std::vector<std::size_t> set_aside_;  // For each of the first laws, a number of variables.
};

}  // namespace lllcount
