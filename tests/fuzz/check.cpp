#include "fuzz/check.hpp"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <cstdlib>

#include "engine/formats/outcome.hpp"
#include "model/validation.hpp"

namespace lllcount::fuzz {
namespace {

// Small enough that no legal input looks like a leak or a hang.
constexpr ReadSizes kSizes{.max_unpacked = 1U << 16U, .max_variables = 20'000, .max_width = 40};

bool is_safe_to_print(std::string_view message) {
  namespace utf = boost::locale::utf;
  for (const char* next = message.data(); next != message.data() + message.size();) {
    const utf::code_point point = utf::utf_traits<char>::decode(next, message.data() + message.size());
    if (!utf::is_valid_codepoint(point) || point < 0x20 || (point >= 0x7F && point < 0xA0)) return false;
  }
  return message.size() < 600;
}

// Throws if the methods could not rely on the instance.
void check_instance(const Instance& instance) {
  const System& system = InstanceAccess::system(instance);
  require(system.starts.back() == system.literals.size(), "every literal is in a constraint", "");
  for (ConstraintId id = 0; id < system.size(); ++id) {
    if (system.kind(id) != Kind::atom) {
      check_constraint(system[id], system.variables);
      continue;
    }
    for (const Literal literal : system.scope(id)) check_setting({literal.variable, literal.value}, system.variables);
  }
}

}  // namespace

void require(bool holds, std::string_view claim, std::string_view evidence) {
  if (holds) return;
  fmt::print(stderr, "It is not true that {}:\n{}\n", claim, evidence);
  std::abort();
}

std::string checked_outcome(std::string_view text, const ReadOptions& options) {
  static Runtime runtime({.threads = 1});
  try {
    check_instance(read_text(text, "f", options, runtime, kSizes));
  } catch (const InputError& error) {
    require(is_safe_to_print(error.what()), "a message is safe to print", error.what());
  }
  ReadSizes tiny = kSizes;
  tiny.piece = 3 + text.size() % 29;
  std::string whole = testing::outcome(text, options, runtime, kSizes);
  const std::string cut = testing::outcome(text, options, runtime, tiny);
  require(whole == cut, "the pieces change nothing", whole + "\n" + cut);
  return whole;
}

}  // namespace lllcount::fuzz
