// Variables and the laws that they are drawn from.
#pragma once

#include <cstdint>
#include <lllcount/instance.hpp>
#include <optional>
#include <span>
#include <vector>

#include "model/law_map.hpp"
#include "support/buffer.hpp"
#include "support/stack_map.hpp"
#include "support/wide.hpp"

namespace lllcount {

class Runtime;

// A law is a list of weights, one a value. Variables with equal weights share one law, so an unweighted instance
// stores nothing for each variable. Only among very many laws may two be equal.
class Variables {
 public:
  // The law with these weights, added if it is new. Throws InvalidArgument for an empty or too large domain and for
  // a weight that is negative, not finite, or too small beside the others. All may be zero.
  LawId intern(std::span<const double> weights);

  // What adopt_laws() needs of a task's laws, in as little memory as that takes.
  [[nodiscard]] Variables as_batch() &&;
  // Adds the laws that some tasks have interned, each in a `batches` entry of its own, and returns their ids here.
  std::vector<Buffer<LawId>> adopt_laws(std::span<const Variables* const> batches, Runtime& runtime);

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
  [[nodiscard]] Wide law_total(LawId law) const {
    return Wide(laws_[law].total) * (laws_[law].total_is_scaled ? kTotalScale : 1);
  }

  [[nodiscard]] std::span<const double> chances(Variable variable) const { return law_chances(law_of(variable)); }
  [[nodiscard]] double chance(Variable variable, Value value) const {
    return chances_[laws_[law_of(variable)].first + value];
  }
  [[nodiscard]] std::size_t domain_size(Variable variable) const { return laws_[law_of(variable)].size; }

  // For each law, the number of variables that have it, with those that were set aside.
  [[nodiscard]] std::vector<std::size_t> law_usage() const;
  // The same for those that were set aside, and only for the first laws.
  [[nodiscard]] std::span<const std::size_t> set_aside() const { return set_aside_; }
  // The number of variables from `first` on that have its law, or fewer, but at least 1.
  [[nodiscard]] std::size_t run_from(Variable first) const { return law_of_.run_from(first); }
  // Whether some variable has a weight other than 1.
  [[nodiscard]] bool weighted() const;

 private:
  static constexpr double kTotalScale = 0x1p32;  // Brings any total into a double's range.

  struct Law {
    std::size_t first;
    std::uint32_t size;
    bool total_is_scaled;
    double total;
  };

  Buffer<Law> laws_;
  Buffer<double> weights_;
  Buffer<double> chances_;
  std::optional<StackMap<LawId>> laws_by_hash_;  // A law whose hash is taken has the next one that is free.
  LawMap law_of_;
  std::vector<std::size_t> set_aside_;  // For each of the first laws, a number of variables.
};

}  // namespace lllcount
