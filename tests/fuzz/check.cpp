#include "fuzz/check.hpp"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <cstdlib>

#include "engine/io/outcome.hpp"
#include "model/validation.hpp"

namespace lllcount::fuzz {
namespace {

// Small enough that no legal input looks like a leak or a hang.
constexpr ReadSizes kSizes{.piece = 1024, .max_unpacked = 1U << 16U, .max_variables = 20'000, .max_width = 40};

Runtime& runtime() {
  static Runtime shared({.threads = 1});
  return shared;
}

}  // namespace

bool is_safe_to_print(std::string_view message) {
  namespace utf = boost::locale::utf;
  for (const char* next = message.data(); next != message.data() + message.size();) {
    const utf::code_point point = utf::utf_traits<char>::decode(next, message.data() + message.size());
    if (!utf::is_valid_codepoint(point) || point < 0x20 || (point >= 0x7F && point < 0xA0)) return false;
  }
  return true;
}

void check_instance(const Instance& instance) {
  const System& system = InstanceAccess::system(instance);
  require(system.starts.back() == system.literals.size(), "every literal is in a constraint", "");
  for (ConstraintId id = 0; id < system.size(); ++id) {
    if (is_opaque(system.kind(id))) continue;  // A circuit.
    if (system.kind(id) != Kind::nogood) {
      check_constraint(system[id], system.variables);
      continue;
    }
    for (const Literal literal : system.scope(id)) check_setting({literal.variable, literal.value}, system.variables);
  }
}

void require(bool holds, std::string_view claim, std::string_view evidence) {
  if (holds) return;
  fmt::print(stderr, "It is not true that {}:\n{}\n", claim, evidence);
  std::abort();
}

std::string checked_outcome(std::string_view text, const ReadOptions& options) {
  std::string outcome = testing::outcome(text, options, runtime(), kSizes, check_instance);
  const bool is_error = outcome.starts_with("f:");
  require(is_safe_to_print(outcome) && (!is_error || outcome.size() < 600), "a message is safe to print", outcome);
  return outcome;
}

void check_in_pieces(std::string_view text, const ReadOptions& options) {
  ReadSizes tiny = kSizes;
  tiny.piece = 3 + text.size() % 29;
  tiny.arrival = 4096;
  const std::string whole = checked_outcome(text, options);
  const std::string cut = testing::outcome(text, options, runtime(), tiny);
  // Which of two faults in an archive shows first depends on how much is unpacked at a time.
  const auto is_damage = [](std::string_view outcome) { return outcome.ends_with("get the file again"); };
  if (whole.starts_with("f: ") && cut.starts_with("f: ") && (is_damage(whole) || is_damage(cut))) return;
  require(whole == cut, "the pieces change nothing", whole + "\n" + cut);
}

}  // namespace lllcount::fuzz

// By default freed memory is held back up to 256 MiB, so every run works in cold or fresh pages, and each allocation
// records 30 frames. One run frees far less than this.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the sanitizer looks for this name
extern "C" const char* __asan_default_options() { return "quarantine_size_mb=16:malloc_context_size=2"; }
