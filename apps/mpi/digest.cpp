#include "mpi/digest.hpp"

#include <bit>
#include <lllcount/count.hpp>
#include <string_view>
#include <vector>

#include "base/hash.hpp"
#include "model/aig.hpp"
#include "model/multiplier.hpp"
#include "model/system.hpp"

namespace lllcount::mpi {
namespace {

class Digest {
 public:
  void add(std::uint64_t word) { value_ = scramble(value_ + 1) ^ word; }

  template <class Value>
  void add_optional(const std::optional<Value>& value) {
    add(value.has_value() ? 1 : 0);
    if (value) add(static_cast<std::uint64_t>(*value));
  }

  // The elements must have no padding.
  template <class Array>
  void add_array(const Array& array) {
    const std::string_view bytes(reinterpret_cast<const char*>(array.data()), array.size() * sizeof(array[0]));
    add(std::hash<std::string_view>()(bytes));
  }

  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0;
};

// By each variable's weights, since the numbering of distributions is the reader's own affair.
void add_variables(Digest& digest, const Variables& variables) {
  std::vector<Digest> distributions(variables.distribution_count());
  for (DistributionId distribution = 0; distribution < distributions.size(); ++distribution)
    distributions[distribution].add_array(variables.weights_in(distribution));
  digest.add(variables.size());
  for (Variable variable = 0; variable < variables.size(); ++variable) {
    digest.add(distributions[variables.distribution_of(variable)].value());
  }
}

}  // namespace

std::uint64_t digest_of(const Instance& instance) {
  const System& system = InstanceAccess::system(instance);
  Digest digest;
  add_variables(digest, system.variables);
  digest.add_array(system.literals);
  digest.add_array(system.starts);
  digest.add_array(system.details);
  for (const auto& payload : system.payloads) {
    digest.add_array(payload->rows);
    if (!payload->circuit) continue;
    digest.add_array(payload->circuit->wires);
    digest.add_array(payload->circuit->starts);
    digest.add_array(payload->circuit->needed);
    digest.add(payload->circuit->output);
  }
  digest.add(system.counts_failures ? 1 : 0);
  if (system.multiplier) {
    digest.add_array(system.multiplier->ratio.get_str(16));
    digest.add(system.multiplier->shift);
  }
  return digest.value();
}

std::uint64_t digest_of(const Options& options, std::optional<std::size_t> constraint) {
  Digest digest;
  digest.add_array(version());
  digest.add(std::bit_cast<std::uint64_t>(options.epsilon));
  digest.add(std::bit_cast<std::uint64_t>(options.delta));
  digest.add(options.seed);
  digest.add(static_cast<std::uint64_t>(options.method));
  digest.add_optional(options.quantity);
  digest.add_optional(options.paper_samples);
  digest.add_optional(options.paper_budget);
  digest.add(options.resources.time_limit ? 1 : 0);
  digest.add_array(options.assumptions);
  digest.add_optional(constraint);
  return digest.value();
}

}  // namespace lllcount::mpi
