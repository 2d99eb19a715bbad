#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <lllcount/errors.hpp>
#include <lllcount/instance.hpp>

#include "model/kinds/rules.hpp"
#include "model/limits.hpp"
#include "model/multiplier.hpp"
#include "model/system.hpp"
#include "model/validation.hpp"

namespace lllcount {
namespace {

// Values are checked while they still have 32 bits, so that none can wrap into its domain.
std::vector<Literal> literals_of(const std::vector<Setting>& settings, const Variables& variables) {
  std::vector<Literal> literals(settings.size());
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const auto [variable, value] = settings[i];
    if (variable >= variables.size() || value >= variables.domain_size(variable)) check_setting(settings[i], variables);
    literals[i] = {variable, static_cast<Polarity>(value)};
  }
  return literals;
}

std::vector<Literal> literals_of(const std::vector<Variable>& scope, Polarity polarity, const Variables& variables) {
  std::vector<Literal> literals(scope.size());
  for (std::size_t i = 0; i < scope.size(); ++i) {
    if (scope[i] >= variables.size()) check_variable(scope[i], variables);
    literals[i] = {scope[i], polarity};
  }
  return literals;
}

// A clause is violated when each of its literals is false.
Literal falsified(int literal, const Variables& variables) {
  if (literal == 0)
    throw InvalidArgument("0 is not a literal; a clause numbers its variables from 1 and has no end mark");
  const auto number = static_cast<std::size_t>(std::llabs(literal));
  if (number > variables.size()) {
    throw InvalidArgument(
        fmt::format("the literal {} names a variable that does not exist; there are {}", literal, variables.size()));
  }
  const auto variable = static_cast<Variable>(number - 1);
  if (variables.domain_size(variable) != 2) {
    throw InvalidArgument(fmt::format("the literal {} names a variable with {} values, not a Boolean one; use forbid()",
                                      literal, variables.domain_size(variable)));
  }
  return {variable, static_cast<Polarity>(literal < 0)};
}

// Writes in place, which is several times as fast as System::append(). If it throws, its `count` clauses are there to
// be truncated.
void append_clauses(System& system, std::span<const int> numbers, std::size_t count) {
  const Variables& variables = system.variables;
  const bool all_boolean = variables.size() > 0 && variables.share_one_distribution() && variables.domain_size(0) == 2;
  const std::size_t known_boolean = all_boolean ? variables.size() : 0;
  const std::size_t first = system.size();
  system.starts.resize(first + count + 1);
  system.literals.resize(system.literals.size() + numbers.size() - count);
  if (!system.only_nogoods()) system.details.resize(first + count, {Kind::nogood, 0});
  Literal* const literals = system.literals.data();
  std::uint32_t* start = &system.starts[first];
  std::uint32_t end = *start;
  for (const int number : numbers) {
    if (number != 0) {
      const auto variable = static_cast<Variable>(std::llabs(number) - 1);
      literals[end++] = variable < known_boolean ? Literal{variable, static_cast<Polarity>(number < 0)}
                                                 : falsified(number, variables);
    } else if (end - *start <= kMaxWidth) {
      *++start = end;
    } else {
      throw InvalidArgument(
          fmt::format("a constraint on {} variables is past the limit of {}", end - *start, kMaxWidth));
    }
  }
}

// A run of constraints with the same sorted rows shares one table.
std::shared_ptr<const Payload> table_for(const System& system, std::vector<std::uint16_t> rows, std::size_t width) {
  if (!system.payloads.empty()) {
    const auto id = static_cast<ConstraintId>(system.size() - 1);
    const Constraint last = system[id];
    if (last.kind == Kind::table && last.literals.size() == width && last.payload->rows == rows) {
      return system.payloads[system.details[id].parameter];
    }
  }
  return make_table(std::move(rows), width);
}

ConstraintId append_checked(System& system, Kind kind, std::span<const Literal> literals, std::uint32_t bound = 0,
                            std::shared_ptr<const Payload> payload = nullptr) {
  check_constraint({kind, literals, bound, payload.get()}, system.variables);
  return system.append(kind, literals, bound, std::move(payload));
}

// At least doubles, so that many small reservations take linear time.
template <class Item>
void reserve_more(Buffer<Item>& items, std::size_t more) {
  if (more > items.capacity() - items.size()) items.reserve(items.size() + std::max(more, items.size()));
}

DistributionId distribution_for(Variable variable, std::span<const double> weights, Variables& variables) {
  check_variable(variable, variables);
  if (weights.size() != variables.domain_size(variable)) {
    throw InvalidArgument(fmt::format("variable {} has {} values and needs one weight for each, not {}", variable,
                                      variables.domain_size(variable), weights.size()));
  }
  return variables.intern(weights);
}

}  // namespace

Instance::Instance() : system_(std::make_unique<System>()) {}
Instance::Instance(const Instance& other) : system_(std::make_unique<System>(*other.system_)) {}
Instance::Instance(Instance&& other) noexcept = default;
Instance& Instance::operator=(Instance&& other) noexcept = default;
Instance::~Instance() = default;

Instance& Instance::operator=(const Instance& other) {
  if (this != &other) system_ = std::make_unique<System>(*other.system_);
  return *this;
}

Variable Instance::add_variables(std::size_t count, std::size_t domain_size) {
  if (domain_size > kMaxDomainSize) {
    throw InvalidArgument(fmt::format("a domain of {} values is past the limit of {}", domain_size, kMaxDomainSize));
  }
  Variables& variables = system_->variables;
  const auto first = static_cast<Variable>(variables.size());
  variables.add(count, variables.intern(std::vector<double>(domain_size, 1)));
  return first;
}

void Instance::set_weights(Variable variable, const std::vector<double>& weights) {
  system_->variables.set_distribution(variable, distribution_for(variable, weights, system_->variables));
}

void Instance::set_weight_rows(std::span<const Variable> variables, std::span<const double> rows) {
  const std::size_t width = variables.empty() ? 0 : rows.size() / variables.size();
  if (width * variables.size() != rows.size()) {
    throw InvalidArgument(fmt::format("{} weights are not {} rows of one length", rows.size(), variables.size()));
  }
  Buffer<DistributionId> distributions(variables.size());
  for (std::size_t row = 0; row < variables.size(); ++row) {
    try {
      distributions[row] = distribution_for(variables[row], rows.subspan(row * width, width), system_->variables);
    } catch (const InvalidArgument& error) {
      throw InvalidArgument(fmt::format("row {}: {}", row, error.what()));
    }
  }
  for (std::size_t row = 0; row < variables.size(); ++row) {
    system_->variables.set_distribution(variables[row], distributions[row]);
  }
}

std::size_t Instance::add_clause(const std::vector<int>& literals) {
  std::vector<Literal> nogood;
  nogood.reserve(literals.size());
  for (const int literal : literals) nogood.push_back(falsified(literal, system_->variables));
  return system_->append(Kind::nogood, nogood);
}

std::size_t Instance::add_clauses(std::span<const int> literals) {
  if (!literals.empty() && literals.back() != 0) throw InvalidArgument("the last clause does not end with 0");
  const std::size_t first = constraint_count();
  const auto clauses = static_cast<std::size_t>(std::ranges::count(literals, 0));
  if (clauses > kMaxConstraints - first || literals.size() - clauses > kMaxLiterals - system_->literals.size()) {
    throw InvalidArgument(
        fmt::format("the instance is past the limit of {} constraints or {} literals", kMaxConstraints, kMaxLiterals));
  }
  if (clauses == 0) return first;
  reserve(clauses, literals.size() - clauses);
  try {
    append_clauses(*system_, literals, clauses);
  } catch (...) {
    truncate(first);
    throw;
  }
  return first;
}

std::size_t Instance::forbid(const std::vector<Setting>& settings) {
  return append_checked(*system_, Kind::nogood, literals_of(settings, system_->variables));
}

std::size_t Instance::forbid_tuples(const std::vector<Variable>& scope, const std::vector<std::vector<Value>>& tuples) {
  std::vector<std::uint16_t> rows;
  if (!tuples.empty()) rows.reserve(tuples.size() * tuples.front().size());
  for (const std::vector<Value>& tuple : tuples) {
    if (tuple.size() != scope.size()) {
      throw InvalidArgument(
          fmt::format("a tuple has {} values, but its scope has {} variables", tuple.size(), scope.size()));
    }
    for (std::size_t i = 0; i < scope.size(); ++i) {
      check_setting({scope[i], tuple[i]}, system_->variables);
      rows.push_back(static_cast<std::uint16_t>(tuple[i]));
    }
  }
  return append_checked(*system_, Kind::table, literals_of(scope, kMixedPolarity, system_->variables), 0,
                        table_for(*system_, std::move(rows), scope.size()));
}

std::size_t Instance::not_all_equal(const std::vector<Variable>& scope) {
  return append_checked(*system_, Kind::not_all_equal, literals_of(scope, kMixedPolarity, system_->variables));
}

std::size_t Instance::at_most(std::size_t bound, const std::vector<Setting>& settings) {
  const auto tight = static_cast<std::uint32_t>(std::min({bound, settings.size(), kMaxWidth}));
  return append_checked(*system_, Kind::at_most, literals_of(settings, system_->variables), tight);
}

std::size_t Instance::sum_at_most(std::size_t bound, const std::vector<Variable>& scope) {
  constexpr std::uint64_t kMaxBound = std::numeric_limits<std::uint32_t>::max();
  const std::vector<Literal> literals = literals_of(scope, kRisingPolarity, system_->variables);
  const std::uint64_t tight = std::min<std::uint64_t>(bound, kinds::Threshold::reach(literals, system_->variables));
  if (tight > kMaxBound) {
    throw InvalidArgument(fmt::format("the bound {} on a sum is past the limit of {}", bound, kMaxBound));
  }
  return append_checked(*system_, Kind::sum, literals, static_cast<std::uint32_t>(tight));
}

std::size_t Instance::add_oracle(const std::vector<Variable>& scope, Oracle holds,
                                 std::optional<double> violation_bound) {
  return append_checked(*system_, Kind::oracle, literals_of(scope, kMixedPolarity, system_->variables), 0,
                        std::make_shared<const Payload>(Payload{{}, std::move(holds), violation_bound}));
}

void Instance::reserve(std::size_t constraints, std::size_t scope_sizes) {
  reserve_more(system_->starts, std::min(constraints, kMaxConstraints));
  reserve_more(system_->literals, std::min(scope_sizes, kMaxLiterals));
}

// Payloads lie in the order of their constraints.
void Instance::truncate(std::size_t count) {
  System& system = *system_;
  if (count >= system.size()) return;
  system.literals.resize(system.starts[count]);
  system.starts.resize(count + 1);
  for (; system.details.size() > count; system.details.pop_back()) {
    if (has_payload(system.details.back().kind)) system.payloads.pop_back();
  }
  const auto is_nogood = [](System::Detail detail) { return detail.kind == Kind::nogood; };
  if (std::ranges::all_of(system.details, is_nogood)) system.details.clear();
}

void Instance::set_counts_failures(bool counts_failures) { system_->counts_failures = counts_failures; }
bool Instance::counts_failures() const { return system_->counts_failures; }
std::size_t Instance::variable_count() const { return system_->variables.size(); }
std::size_t Instance::constraint_count() const { return system_->size(); }

std::size_t Instance::domain_size(Variable variable) const {
  check_variable(variable, system_->variables);
  return system_->variables.domain_size(variable);
}

bool Instance::is_boolean() const {
  const Variables& variables = system_->variables;
  for (Variable first = 0; first < variables.size(); first += static_cast<Variable>(variables.run_from(first))) {
    if (variables.domain_size(first) != 2) return false;
  }
  return true;
}

std::string_view Instance::top_event() const { return system_->names ? system_->names->top_event : std::string_view(); }

std::string_view Instance::variable_name(Variable variable) const {
  check_variable(variable, system_->variables);
  const Names* names = system_->names.get();
  return names != nullptr && variable < names->variables.size() ? names->variables[variable] : std::string_view();
}

bool Instance::weighted() const { return system_->is_weighted(); }

std::string_view Instance::competition_type() const {
  if (system_->declared_weighted || weighted()) return system_->declared_projected ? "pwmc" : "wmc";
  return system_->declared_projected ? "pmc" : "mc";
}

}  // namespace lllcount
