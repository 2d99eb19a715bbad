#include "io/generate/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <lllcount/errors.hpp>

#include "io/quote.hpp"

namespace lllcount::generators {

Arguments::Arguments(const Family& family, const std::vector<std::string>& words, bool plain)
    : family_(family), words_(words), plain_(plain) {
  if (words.size() == family.parameters.size()) return;
  throw InvalidArgument(fmt::format("{} takes the {} arguments {}, but got {}", family.name, family.parameters.size(),
                                    fmt::join(family.parameters, " "), words.size()));
}

const std::string& Arguments::text(std::string_view name) const {
  return words_.at(static_cast<std::size_t>(std::ranges::find(family_.parameters, name) - family_.parameters.begin()));
}

std::uint64_t Arguments::integer(std::string_view name, std::uint64_t least, std::uint64_t most) const {
  const std::string& word = text(name);
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || value < least || value > most) {
    refuse(fmt::format("{} must be a whole number from {} to {}, not {}", name, least, most, io::quote(word)));
  }
  return value;
}

std::uint64_t Arguments::seed() const { return integer("SEED", 0, std::numeric_limits<std::uint64_t>::max()); }

io::Weight Arguments::probability(std::string_view name) const {
  const std::string& word = text(name);
  const std::string complaint =
      fmt::format("{} must be a chance from 0 to 1, such as 0.25 or 1/4, not {}", name, io::quote(word));
  std::optional<io::Weight> weight;
  try {
    weight = io::parse_weight(word);
  } catch (const InvalidArgument&) {
    refuse(complaint);
  }
  if (!weight || weight->complement < 0) refuse(complaint);
  const double smaller = std::min(weight->value, weight->complement);
  if (smaller > 0 && smaller < 2 * kMinWeightShare) refuse(fmt::format("{} is too near to 0 or 1", name));
  return *weight;
}

void Arguments::check_size(Size size) const {
  const auto check = [&](double count, std::size_t limit, std::string_view what) {
    if (count <= static_cast<double>(limit)) return;
    refuse(fmt::format("{:.0f} {} are past the limit of {}", count, what, limit));
  };
  check(size.variables, kMaxVariables, "variables");
  check(size.constraints, kMaxConstraints, "constraints");
  check(size.width, kMaxWidth, "variables in one constraint");
  check(size.constraints * size.width, kMaxLiterals, "literals");
}

void Arguments::refuse(const std::string& cause) const {
  throw InvalidArgument(fmt::format("{}: {}", family_.name, cause));
}

}  // namespace lllcount::generators
