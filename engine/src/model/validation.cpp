#include "model/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <lllcount/errors.hpp>
#include <optional>

#include "base/float_mode.hpp"
#include "model/kinds/rules.hpp"

namespace lllcount {
namespace {

std::optional<Variable> repeated_variable(std::span<const Literal> literals) {
  constexpr std::size_t kFewEnoughForPairs = 24;
  if (literals.size() <= kFewEnoughForPairs) {
    for (std::size_t i = 1; i < literals.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (literals[i].variable == literals[j].variable) return Variable{literals[i].variable};
      }
    }
    return std::nullopt;
  }
  std::vector<Variable> sorted;
  sorted.reserve(literals.size());
  for (const Literal literal : literals) sorted.push_back(Variable{literal.variable});
  std::ranges::sort(sorted);
  const auto repeat = std::ranges::adjacent_find(sorted);
  return repeat == sorted.end() ? std::nullopt : std::optional(*repeat);
}

}  // namespace

void check_variable(Variable variable, const Variables& variables, unsigned first_variable_number) {
  if (variable < variables.size()) return;
  const std::uint64_t number = std::uint64_t{variable} + first_variable_number;
  if (variables.size() == 0) throw InvalidArgument(fmt::format("variable {} does not exist; there are none", number));
  throw InvalidArgument(fmt::format("variable {} does not exist; the variables are {} to {}", number,
                                    first_variable_number, variables.size() - 1 + first_variable_number));
}

void check_setting(Setting setting, const Variables& variables, unsigned first_variable_number) {
  check_variable(setting.variable, variables, first_variable_number);
  const std::size_t size = variables.domain_size(setting.variable);
  if (setting.value < size) return;
  throw InvalidArgument(fmt::format("the value {} is outside the domain of variable {}, which is 0 to {}",
                                    setting.value, setting.variable + first_variable_number, size - 1));
}

void check_constraint(const Constraint& constraint, const Variables& variables, unsigned first_variable_number) {
  if (constraint.literals.empty() && constraint.kind != Kind::nogood) {
    throw InvalidArgument("the constraint names no variable; it needs at least one");
  }
  for (const Literal literal : constraint.literals) check_variable(literal.variable, variables, first_variable_number);
  if (const std::optional<Variable> repeated = repeated_variable(constraint.literals)) {
    throw InvalidArgument(
        fmt::format("variable {} is repeated in one constraint; name it once", *repeated + first_variable_number));
  }
  const StandardFloats floats;
  kinds::with_rules(constraint.kind,
                    [&]<class Rules>(Rules) { Rules::check(constraint, variables, first_variable_number); });
}

std::shared_ptr<const Payload> make_table(std::vector<std::uint16_t> rows, std::size_t width) {
  auto table = std::make_shared<Payload>();
  if (width == 0) return table;
  if (rows.size() % width != 0) {
    throw InvalidArgument(fmt::format("each tuple needs {} values, one for each variable", width));
  }
  std::vector<std::span<std::uint16_t>> sorted;
  sorted.reserve(rows.size() / width);
  for (std::size_t first = 0; first < rows.size(); first += width) sorted.emplace_back(&rows[first], width);
  std::ranges::sort(sorted, std::ranges::lexicographical_compare);
  sorted.erase(std::ranges::unique(sorted, std::ranges::equal).begin(), sorted.end());
  table->rows.reserve(sorted.size() * width);
  for (const std::span<std::uint16_t> row : sorted) table->rows.insert(table->rows.end(), row.begin(), row.end());
  return table;
}

}  // namespace lllcount
