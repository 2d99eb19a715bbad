#include "samplers/part.hpp"

#include <algorithm>
#include <unordered_map>

#include "model/rewrite.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::samplers {
namespace {

constexpr Variable kUnnumbered = ~Variable{0};

bool has_oracle(const System& system, bool is_circuit) {
  return std::ranges::any_of(id_range(0, system.details.size()), [&](ConstraintId id) {
    return system.kind(id) == Kind::oracle && (system[id].payload->circuit != nullptr) == is_circuit;
  });
}

// With their own distributions only, so that the cost does not grow with the rest of the instance.
Variables variables_of(const Variables& source, std::span<const Variable> origins, const Runtime& runtime) {
  Variables variables;
  if (origins.empty()) return variables;
  if (source.share_one_distribution()) {
    variables.add(origins.size(), variables.intern(source.weights_in(source.distribution_of(0))));
    return variables;
  }
  std::unordered_map<DistributionId, DistributionId> own_distributions;
  StopPoll poll(runtime);
  for (const Variable origin : origins) {
    const auto [entry, is_new] = own_distributions.try_emplace(source.distribution_of(origin));
    poll.add(is_new ? source.domain_size(origin) : 1);
    if (is_new) entry->second = variables.intern(source.weights_in(entry->first));
    variables.add(1, entry->second);
  }
  return variables;
}

}  // namespace

bool Part::has_circuit() const { return has_oracle(system(), true); }
bool Part::has_callback() const { return has_oracle(system(), false); }

Part whole_part(const Indexed& source, bool fails, Runtime& runtime) {
  return {source, all_ids(source.system().variables.size(), runtime), fails};
}

PartCutter::PartCutter(const System& source) : source_(source), numbers_(source.variables.size(), kUnnumbered) {}

Part PartCutter::cut(std::span<const ConstraintId> members, Runtime& runtime) {
  constexpr std::size_t kAhead = 4;
  System system;
  Buffer<Variable> origins;
  std::size_t literals = 0;
  for (const ConstraintId id : members) literals += source_.scope(id).size();
  system.literals.reserve(literals);
  system.starts.reserve(members.size() + 1);
  if (!source_.only_nogoods()) system.details.reserve(members.size());
  origins.reserve(std::min(literals, numbers_.size()));
  std::vector<Literal> scope;
  for (std::size_t index = 0; index < members.size(); ++index) {
    if (index % 65536 == 0) runtime.check_stop();
    if (index + kAhead < members.size()) {
      for (const Literal literal : source_.scope(members[index + kAhead])) prefetch(&numbers_[literal.variable]);
    }
    const Constraint constraint = source_[members[index]];
    scope.clear();
    for (const Literal literal : constraint.literals) {
      Variable& number = numbers_[literal.variable];
      if (number == kUnnumbered) {
        number = static_cast<Variable>(origins.size());
        origins.push_back(Variable{literal.variable});
      }
      scope.push_back({number, literal.value});
    }
    const bool has_payload = constraint.payload != nullptr;
    system.append(constraint.kind, scope, constraint.bound,
                  has_payload ? source_.payloads[source_.details[members[index]].parameter] : nullptr);
  }
  system.variables = variables_of(source_.variables, origins, runtime);
  return {Indexed(std::move(system), runtime), std::move(origins)};
}

Part free_part(const Variables& source, Buffer<Variable> origins, Runtime& runtime) {
  System system;
  system.variables = variables_of(source, origins, runtime);
  return {Indexed(std::move(system), runtime), std::move(origins)};
}

}  // namespace lllcount::samplers
