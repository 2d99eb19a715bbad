#include "program/option_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

#include "program/naming.hpp"

namespace lllcount::cli {
namespace {

constexpr unsigned kMaxThreads = 4096;
constexpr std::size_t kMaxMebibytes = std::size_t{1} << 40U;

template <class Number>
std::optional<Number> number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

template <class Whole>
Whole whole(std::string_view text, Whole least, Whole most = std::numeric_limits<Whole>::max()) {
  const auto value = number<Whole>(text);
  if (value && *value >= least && *value <= most) return *value;
  throw UsageError(fmt::format("a whole number from {} to {}", least, most));
}

double fraction(std::string_view text) {
  const auto value = number<double>(text);
  if (value && *value > 0 && *value < 1) return *value;
  throw UsageError("a number above 0 and below 1, such as 0.05");
}

double duration(std::string_view text, std::string_view unit) {
  const auto value = number<double>(text);
  if (value && *value >= 0 && std::isfinite(*value)) return *value;
  throw UsageError(fmt::format("a number of {}, such as 90 or 0.5", unit));
}

std::size_t mebibytes(std::string_view text, std::size_t least) { return whole(text, least, kMaxMebibytes) << 20U; }

template <class Value, std::size_t Size>
Value choice(std::string_view text, const std::array<Name<Value>, Size>& names) {
  if (const auto value = value_for(text, names)) return *value;
  std::string words;
  for (const Name<Value>& name : names) words.append(words.empty() ? "" : ", ").append(name.word);
  throw UsageError("one of " + words);
}

constexpr CommandSet kCounting = only(Command::count) | only(Command::marginal);
constexpr CommandSet kRandom = kCounting | only(Command::sample);
constexpr CommandSet kReading = kRandom | only(Command::inspect);
constexpr CommandSet kAll = kReading | only(Command::generate);

using Text = std::string_view;

constexpr auto kOptions = std::to_array<OptionRow>({
    {"variable", 0, "V", only(Command::marginal), "the variable to ask about, by name or by number from 1; or all",
     [](Invocation& to, Text text) { to.variable = text; }},
    {"constraint", 0, "I", only(Command::marginal), "the constraint to ask about, from 1 in the order of the file",
     [](Invocation& to, Text text) { to.constraint = whole<std::uint32_t>(text, 1); }},
    {"number", 'n', "N", only(Command::sample), "how many assignments to draw (default 1)",
     [](Invocation& to, Text text) { to.draws = whole<std::uint64_t>(text, 0); }},
    {"approximate", 0, "", only(Command::sample), "where no exact route finishes, allow draws with no guarantee",
     [](Invocation& to, Text) { to.approximate = true; }},
    {"assume", 0, "LIST", kReading,
     "keep to the assignments that agree with literals, as in 3,-7, or with VARIABLE=VALUE, by name or by number from "
     "1",
     [](Invocation& to, Text text) { std::ranges::move(split_assumptions(text), std::back_inserter(to.assumptions)); }},
    {"epsilon", 'e', "E", kCounting,
     "the error allowed: relative, but absolute with marginal's variables (default 0.1)",
     [](Invocation& to, Text text) { to.options.epsilon = fraction(text); }},
    {"delta", 'd', "D", kCounting, "the chance that a randomized result misses that (default 0.05)",
     [](Invocation& to, Text text) { to.options.delta = fraction(text); }},
    {"seed", 's', "N", kRandom, "different seeds give independent runs (default 1)",
     [](Invocation& to, Text text) { to.options.seed = whole<std::uint64_t>(text, 0); }},
    {"method", 'm', "NAME", kCounting,
     "auto (default), randomized, deterministic, exact, annealing, plain, or the slow baselines paper-randomized and "
     "paper-deterministic",
     [](Invocation& to, Text text) { to.options.method = choice(text, kMethods); }},
    {"quantity", 0, "NAME", only(Command::count),
     "what epsilon is relative to: solutions, or the chance of failure (default: failure for a DNF or "
     "a fault tree, else solutions)",
     [](Invocation& to, Text text) { to.options.quantity = choice(text, kQuantities); }},
    {"samples", 0, "S", kCounting, "samples for each marginal of paper-randomized (default: the paper's)",
     [](Invocation& to, Text text) { to.options.paper_samples = whole<std::uint64_t>(text, 1); }},
    {"budget", 0, "L", kCounting, "truncation budget of paper-deterministic (default: the paper's)",
     [](Invocation& to, Text text) { to.options.paper_budget = whole<unsigned>(text, 0); }},
    {"format", 0, "NAME", kReading,
     "cnf, dnf, knf, pace, hmetis, csp, edge, ds or open-psa (default: told from the content)",
     [](Invocation& to, Text text) { to.reading.format = choice(text, kFormats); }},
    {"colors", 0, "Q", kReading, "count the Q-colourings of a hypergraph or a 'p edge' graph",
     [](Invocation& to, Text text) { to.reading.colors = whole<unsigned>(text, 1); }},
    {"top", 0, "NAME", kReading, "a fault tree's top gate, as GATE or TREE.GATE (default: the one that no gate uses)",
     [](Invocation& to, Text text) { to.reading.top = text; }},
    {"mission-time", 0, "HOURS", kReading, "the time over which a fault tree's failure rates act (default 8760)",
     [](Invocation& to, Text text) { to.reading.mission_time = duration(text, "hours"); }},
    {"ignore-projection", 0, "", kReading, "count over all variables even if the file asks for a projection",
     [](Invocation& to, Text) { to.reading.ignore_projection = true; }},
    {"ignore-header", 0, "", kReading, "read the constraints that are there, whatever number the header declares",
     [](Invocation& to, Text) { to.reading.ignore_header = true; }},
    {"threads", 't', "N", kReading, "never changes the result (default: one for each core)",
     [](Invocation& to, Text text) {
       to.options.resources.threads = text == "all" ? 0 : whole(text, 1U, kMaxThreads);
     }},
    {"time-limit", 0, "SECONDS", kReading, "stop after this long, as Ctrl-C does, with the best valid result",
     [](Invocation& to, Text text) {
       to.options.resources.time_limit = std::chrono::duration<double>(duration(text, "seconds"));
     }},
    {"memory-limit", 0, "MIB", kReading, "stop likewise rather than allocate more than this",
     [](Invocation& to, Text text) { to.memory_limit = mebibytes(text, 1); }},
    {"cache-size", 0, "MIB", kCounting, "size of the memo cache; 0 turns it off (default 256)",
     [](Invocation& to, Text text) { to.options.cache_bytes = mebibytes(text, 0); }},
    {"json", 0, "", kReading, "print one JSON object in place of text", [](Invocation& to, Text) { to.json = true; }},
    {"quiet", 'q', "", kReading, "print no summary, warnings or progress",
     [](Invocation& to, Text) { to.quiet = true; }},
    {"progress", 0, "", kReading, "show progress even if standard error is not a terminal",
     [](Invocation& to, Text) { to.progress = true; }},
    {"verbose", 'v', "", kReading, "print a line on standard error for each decision: the method, its cost, the bounds",
     [](Invocation& to, Text) { to.verbose = true; }},
    {"plain", 0, "", only(Command::generate), "do not shuffle the variables and constraints of a random family",
     [](Invocation& to, Text) { to.plain = true; }},
    {"help", 'h', "", kAll, "print this help", [](Invocation& to, Text) { to.help = true; }},
    {"version", 0, "", kAll, "print the version", [](Invocation& to, Text) { to.version = true; }},
});

}  // namespace

std::span<const OptionRow> option_table() { return kOptions; }

}  // namespace lllcount::cli
