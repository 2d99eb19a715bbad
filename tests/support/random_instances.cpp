#include "support/random_instances.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

namespace lllcount::testing {
namespace {

class Builder {
 public:
  Builder(std::uint64_t seed, const Shape& shape) : engine_(seed), shape_(shape) {}

  Instance build() && {
    if (shape_.colors > 0) return std::move(*this).build_coloring();
    for (std::size_t i = 0; i < shape_.variables; ++i) add_variable();
    for (std::size_t i = 0; i < shape_.constraints; ++i) add_constraint(scope(i));
    return std::move(instance_);
  }

 private:
  Instance build_coloring() && {
    std::vector<std::size_t> odd_variables(shape_.variables);
    std::vector<std::size_t> odd_constraints(shape_.constraints);
    for (std::size_t i = 0; i < shape_.blemishes; ++i) {
      std::vector<std::size_t>& places = one_in(2) ? odd_variables : odd_constraints;
      places[between(0, places.size() - 1)] = between(1, 3);
    }
    for (const std::size_t blemish : odd_variables) {
      std::vector<double> weights(shape_.colors - (blemish == 1 ? 1 : 0), 1);
      if (skewed()) weights.back() = shape_.skew;
      if (blemish > 1) weights[between(0, weights.size() - 1)] = blemish == 2 ? 0 : 3;
      instance_.set_weights(instance_.add_variables(1, weights.size()), weights);
      last_values_.push_back(static_cast<Value>(weights.size() - 1));
    }
    for (std::size_t i = 0; i < shape_.constraints; ++i) {
      const std::vector<Variable> variables = scope(i);
      if (odd_constraints[i] == 0) instance_.not_all_equal(variables);
      if (odd_constraints[i] == 1) instance_.forbid(settings(variables, false));
      if (odd_constraints[i] == 2) instance_.at_most(1, settings(variables, false));
      if (odd_constraints[i] == 3) instance_.forbid_tuples(variables, tuples(variables));
    }
    return std::move(instance_);
  }

  // The standard distributions differ between libraries; the engine does not.
  std::size_t between(std::size_t least, std::size_t most) { return least + engine_() % (most - least + 1); }
  bool one_in(std::size_t times) { return between(1, times) == 1; }
  double near_one() { return static_cast<double>(between(50, 150)) / 100; }
  [[nodiscard]] bool skewed() const { return shape_.skew > 0; }

  void add_variable() {
    std::vector<double> weights(between(2, shape_.max_domain), 1);
    const Variable variable = instance_.add_variables(1, weights.size());
    last_values_.push_back(static_cast<Value>(weights.size() - 1));
    if (shape_.weighted) {
      for (double& weight : weights) weight = near_one();
      if (!skewed() && one_in(12)) weights[between(0, weights.size() - 1)] = 0;
    }
    if (skewed()) weights.back() *= shape_.skew;
    instance_.set_weights(variable, weights);
  }

  std::vector<Variable> scope(std::size_t index) {
    const std::size_t span = shape_.window == 0 ? shape_.variables : std::min(shape_.window, shape_.variables);
    const std::size_t first = index * (shape_.variables - span) / std::max<std::size_t>(shape_.constraints - 1, 1);
    const std::size_t width = std::min(between(shape_.min_width, shape_.max_width), span);
    std::vector<Variable> pool(span);
    std::iota(pool.begin(), pool.end(), static_cast<Variable>(first));
    for (std::size_t i = 0; i < width; ++i) std::swap(pool[i], pool[between(i, span - 1)]);
    pool.resize(width);
    return pool;
  }

  std::vector<Value> tuple(const std::vector<Variable>& variables, bool monotone) {
    std::vector<Value> values;
    values.reserve(variables.size());
    for (const Variable variable : variables) {
      const bool last = monotone || (skewed() && (values.empty() || !one_in(4)));
      values.push_back(last ? last_values_[variable] : static_cast<Value>(between(0, last_values_[variable])));
    }
    return values;
  }

  std::vector<Setting> settings(const std::vector<Variable>& variables, bool monotone) {
    const std::vector<Value> values = tuple(variables, monotone);
    std::vector<Setting> result(variables.size());
    for (std::size_t i = 0; i < variables.size(); ++i) result[i] = {variables[i], values[i]};
    return result;
  }

  std::vector<std::vector<Value>> tuples(const std::vector<Variable>& variables) {
    std::vector<std::vector<Value>> result(between(1, variables.size() + 1));
    for (std::vector<Value>& row : result) row = tuple(variables, false);
    return result;
  }

  // In the upper half of what the constraint can reach, and mostly below the top.
  std::size_t bound(std::size_t reach) { return one_in(20) ? reach : between(reach / 2, reach - 1); }

  void add_sum(const std::vector<Variable>& variables) {
    std::size_t reach = 0;
    for (const Variable variable : variables) reach += last_values_[variable];
    instance_.sum_at_most(skewed() ? reach - between(1, reach > 2 ? 2 : 1) : bound(reach), variables);
  }

  void add_oracle(const std::vector<Variable>& variables) {
    instance_.add_oracle(variables, [rows = tuples(variables)](std::span<const Value> values) {
      return std::ranges::none_of(rows, [&](const std::vector<Value>& row) { return std::ranges::equal(row, values); });
    });
  }

  void add_constraint(const std::vector<Variable>& variables) {
    const std::size_t kind = shape_.all_kinds && !variables.empty() ? between(0, 4) : 0;
    if (shape_.oracles && !variables.empty() && one_in(3)) {
      add_oracle(variables);
    } else if (kind == 1) {
      const std::size_t most = bound(variables.size());
      instance_.at_most(most, settings(variables, shape_.monotone || skewed()));
    } else if (kind == 2) {
      add_sum(variables);
    } else if (kind == 3) {
      instance_.forbid_tuples(variables, tuples(variables));
    } else if (kind == 4 && !skewed()) {
      instance_.not_all_equal(variables);
    } else {
      instance_.forbid(settings(variables, shape_.monotone));
    }
  }

  std::mt19937_64 engine_;
  Shape shape_;
  Instance instance_;
  std::vector<Value> last_values_;
};

}  // namespace

Instance random_instance(std::uint64_t seed, const Shape& shape) { return Builder(seed, shape).build(); }

}  // namespace lllcount::testing
