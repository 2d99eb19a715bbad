#include "program/naming.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <charconv>
#include <limits>
#include <ranges>
#include <unordered_map>

#include "program/invocation.hpp"

namespace lllcount::cli {
namespace {

// A cause, before it is known which option to blame. It may quote the user, and is not escaped yet.
struct Mistake {
  std::string cause;
};

// One that is too large for any instance stays so.
std::optional<std::uint64_t> whole_number(std::string_view word) {
  std::uint64_t number = std::numeric_limits<std::uint64_t>::max();
  const char* const end = std::from_chars(word.data(), word.data() + word.size(), number).ptr;
  return !word.empty() && end == word.data() + word.size() ? std::optional(number) : std::nullopt;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

Mistake in_wrong_case(std::string_view keyword) {
  return {fmt::format("letter case matters, so write '{}'", boost::to_lower_copy(std::string(keyword)))};
}

class Directory {
 public:
  explicit Directory(const Instance& instance) : instance_(instance) {
    if (instance.top_event().empty()) return;
    for (Variable variable = 0; variable < instance.variable_count(); ++variable) {
      const auto [entry, is_new] = names_.emplace(instance.variable_name(variable), variable);
      if (!is_new) entry->second = kAmbiguous;
    }
  }

  [[nodiscard]] Variable variable(std::string_view word) const {
    if (word.empty()) throw Mistake{"it names no variable"};
    if (const auto named = names_.find(word); named != names_.end()) {
      if (named->second == kAmbiguous) throw Mistake{fmt::format("several events are named '{}'; use a number", word)};
      return named->second;
    }
    const std::optional<std::uint64_t> number = whole_number(word);
    if (!number && names_.empty()) throw Mistake{fmt::format("'{}' is not a number, and the file has no names", word)};
    if (!number)
      throw Mistake{fmt::format("there is no basic event '{}' under the top event{}", word, advice_on(word))};
    const std::size_t count = instance_.variable_count();
    if (*number >= 1 && *number <= count) return static_cast<Variable>(*number - 1);
    throw Mistake{fmt::format("there is no variable {}; the file has {}, numbered from 1", word, count)};
  }

  // For an option that also takes the word "all". An event's name goes first.
  [[nodiscard]] Variable variable_or_all(std::string_view word) const {
    if (boost::iequals(word, "all") && !names_.contains(word)) throw in_wrong_case(word);
    return variable(word);
  }

  [[nodiscard]] Setting setting(std::string_view entry) const {
    const bool is_name = names_.contains(entry);
    const bool is_negated = !is_name && entry.starts_with('-');
    const std::string_view rest = entry.substr(is_negated ? 1 : 0);
    const std::size_t sign = rest.rfind('=');
    if (sign == std::string_view::npos || names_.contains(rest)) return literal(rest, !is_negated);
    const std::string_view left = trimmed(entry.substr(0, entry.rfind('=')));
    if (is_negated && !names_.contains(left)) throw Mistake{"give a minus sign or a value, not both"};
    return with_value(left, trimmed(rest.substr(sign + 1)));
  }

 private:
  static constexpr Variable kAmbiguous = std::numeric_limits<Variable>::max();

  [[nodiscard]] std::string advice_on(std::string_view missing) const {
    for (Variable variable = 0; variable < instance_.variable_count(); ++variable) {
      const std::string_view name = instance_.variable_name(variable);
      if (boost::iequals(name, missing)) return fmt::format("; letter case matters, and there is '{}'", name);
    }
    return "";
  }

  [[nodiscard]] Setting literal(std::string_view word, bool is_true) const {
    const Variable found = variable(word);
    const std::size_t values = instance_.domain_size(found);
    if (values == 2) return {found, is_true ? 1U : 0U};
    throw Mistake{fmt::format("variable {0} is not Boolean; write {0}=VALUE, from 0 to {1}", word, values - 1)};
  }

  [[nodiscard]] Setting with_value(std::string_view word, std::string_view value) const {
    if (value == "true" || value == "false") return literal(word, value == "true");
    const Variable found = variable(word);
    const std::size_t values = instance_.domain_size(found);
    const std::optional<std::uint64_t> number = whole_number(value);
    if (number && *number < values) return {found, static_cast<Value>(*number)};
    if (boost::iequals(value, "true") || boost::iequals(value, "false")) throw in_wrong_case(value);
    throw Mistake{fmt::format("variable {} has no value '{}'; its values are 0 to {}", word, value, values - 1)};
  }

  const Instance& instance_;
  std::unordered_map<std::string_view, Variable> names_;
};

template <class Find>
auto blaming(std::string_view option, std::string_view entry, const Find& find) {
  try {
    return find();
  } catch (const Mistake& mistake) {
    throw UsageError(fmt::format("{} {}: {}", option, entry, mistake.cause));
  }
}

}  // namespace

std::vector<std::string> split_assumptions(std::string_view list) {
  std::vector<std::string> entries;
  for (const auto part : std::views::split(list, ',')) entries.emplace_back(trimmed({part.begin(), part.end()}));
  if (!entries.empty() && std::ranges::count(entries, "") == 0) return entries;
  throw UsageError("a list such as 3,-7 or 2=0,pump=1, with no empty entry");
}

Variable find_variable(const Instance& instance, std::string_view word) {
  return blaming("--variable", word, [&] { return Directory(instance).variable_or_all(word); });
}

std::vector<Setting> find_assumptions(const Instance& instance, const std::vector<std::string>& entries) {
  if (entries.empty()) return {};
  const Directory directory(instance);
  std::vector<Setting> settings;
  settings.reserve(entries.size());
  for (const std::string& entry : entries) {
    settings.push_back(blaming("--assume", entry, [&] { return directory.setting(entry); }));
  }
  return settings;
}

std::optional<std::string> find_contradiction(const Instance& instance, std::vector<Setting> assumptions) {
  std::ranges::stable_sort(assumptions, {}, &Setting::variable);
  const auto first = std::ranges::adjacent_find(
      assumptions, [](Setting a, Setting b) { return a.variable == b.variable && a.value != b.value; });
  if (first == assumptions.end()) return std::nullopt;
  return fmt::format("the assumptions contradict each other: variable {} is both {} and {}, so nothing is counted",
                     label_of(instance, first->variable), first->value, std::next(first)->value);
}

std::string label_of(const Instance& instance, Variable variable) {
  const std::string_view name = instance.variable_name(variable);
  return name.empty() ? std::to_string(variable + 1) : escaped(name);
}

bool is_boolean(const Instance& instance) { return instance.is_boolean(); }

}  // namespace lllcount::cli
