#include "program/summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "program/numbers.hpp"

namespace lllcount::cli {

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

std::string size_of(const Figures& figures) {
  return fmt::format("{}, {}", counted(figures.variables, "variable"), counted(figures.constraints, "constraint"));
}

std::string figure(double value, bool is_bound) {
  if (!is_bound) return fmt::format("{:.3g}", value);
  return "<= " + power_of_ten(std::log10(static_cast<long double>(value)), 3, Rounding::up);
}

std::string degree_of(const Figures& figures) {
  return fmt::format("{}{}", figures.degree_is_bound ? "<= " : "", with_commas(figures.max_degree));
}

std::string guarantee_of(const Report& report, const Options& options, std::string_view accuracy) {
  switch (report.guarantee) {
    case Guarantee::exact:
      return "exact: nothing is approximated, apart from rounding";
    case Guarantee::certified:
      return fmt::format("certified: the bounds always hold{}", accuracy);
    case Guarantee::probabilistic:
      return fmt::format("probabilistic: the bounds hold{}, except with a chance of at most {}", accuracy,
                         options.delta);
    case Guarantee::none:
      break;
  }
  return report.status == Status::unknown ? "the bounds hold, but they are too wide to give an estimate"
                                          : "none: the estimate is unproved; only the bounds hold";
}

void add_caveats(Summary& summary, const Report& report, bool quiet) {
  if (report.rests_on_stated_bounds) summary.add("assuming", "that the stated bounds on violation chances are true");
  const bool is_guess = report.status == Status::partial && report.guarantee != Guarantee::exact;
  if (is_guess && (quiet || report.guarantee != Guarantee::none)) {
    summary.add("estimate", "unproved: it is only the best guess between the bounds");
  }
  if (!report.note.empty()) summary.add("note", report.note);
  if (report.status == Status::partial) summary.add("not finished", report.reason);
  if (report.status == Status::unknown) summary.add("no answer", report.reason);
}

void add_instance(Summary& summary, const Figures& figures, const Context& context) {
  const bool is_tree = !context.top_event().empty();
  if (is_tree) {
    summary.add("top event",
                fmt::format("{}, over {}", escaped(context.top_event()), counted(figures.variables, "basic event")));
  } else {
    summary.add("instance", size_of(figures));
  }
  if (!context.assumptions.empty()) {
    summary.add("given", counted(context.assumptions.size(), "assumption") + ", on which every chance is conditional");
  }
  if (is_tree || figures.components == 0) return;
  summary.add("shape", fmt::format("p {:.3g}, D {}, condition {}, load {}, mass {:.3g}", figures.max_violation,
                                   degree_of(figures), figure(figures.condition, figures.degree_is_bound),
                                   figure(figures.load, figures.load_is_bound), figures.mass));
}

void add_effort(Summary& summary, const Report& report, const Context& context) {
  const Effort& effort = report.effort;
  if (report.method != Method::automatic) {
    std::string work(word_for(report.method, kMethods));
    if (effort.samples > 0) work += ", " + counted(effort.samples, "sample");
    if (effort.terms > 0) work += ", " + counted(effort.terms, "term");
    if (const std::uint64_t asked = effort.cache_hits + effort.cache_misses; asked > 0) {
      work += fmt::format(", {} in {}", counted(effort.cache_hits, "cache hit"), counted(asked, "look-up"));
    }
    summary.add("method", work);
  }
  summary.add("time",
              fmt::format("{:.3f} s reading, {:.3f} s analysing, {:.3f} s counting, on {}", context.read_seconds,
                          effort.analyze_seconds, effort.count_seconds, counted(report.threads, "thread")));
}

}  // namespace lllcount::cli
