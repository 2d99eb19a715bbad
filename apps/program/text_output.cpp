#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "program/layout.hpp"
#include "program/numbers.hpp"
#include "program/output.hpp"

namespace lllcount::cli {
namespace {

// Lines of a label and a text.
struct Summary {
  std::string_view margin;
  std::string text{};

  void add(std::string_view label, std::string_view words) { text += labelled(label, 15, words, margin); }
};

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

// A value and its bounds, from their logarithms. `to_log10` changes the base.
std::string value_of(const Estimate& logarithm, const Report& report, long double to_log10 = 1) {
  const long double lower = logarithm.lower * to_log10;
  const long double upper = logarithm.upper * to_log10;
  const int digits = telling_digits(lower, upper);
  if (report.guarantee == Guarantee::exact && report.status == Status::ok) {
    // The last digits that tell the bounds apart are rounding noise.
    return power_of_ten(logarithm.estimate * to_log10, std::max(digits - 2, 3), Rounding::nearest);
  }
  std::string range = fmt::format("between {} and {}", power_of_ten(lower, digits, Rounding::down),
                                  power_of_ten(upper, digits, Rounding::up));
  if (report.status == Status::unknown) return range;
  return fmt::format("about {}{}, {}", power_of_ten(logarithm.estimate * to_log10, digits, Rounding::nearest),
                     report.estimate_is_proved ? "" : " (unproved)", range);
}

// A printed value, and how far its estimate may be from the truth.
struct Subject {
  std::string_view name;
  double error;
};

// The relative error that a value's own bounds support. It can exceed epsilon_reached, which leaves out the rounding
// of a large logarithm, and speaks of one quantity only.
double error_of(const Estimate& logarithm, double to_ln = std::numbers::ln10) {
  if (logarithm.lower == logarithm.upper) return 0;
  if (std::isinf(logarithm.lower) || std::isinf(logarithm.upper)) return 1;
  return std::max(std::expm1((logarithm.estimate - logarithm.lower) * to_ln),
                  -std::expm1((logarithm.estimate - logarithm.upper) * to_ln));
}

std::string accuracy_of(const Subject& subject, const Options& options) {
  constexpr double kFinestPrinted = 1e-10;
  if (!(subject.error < 1)) return "";
  // Rounding up must not make an accuracy that was reached look missed.
  const bool as_asked = subject.error <= options.epsilon && subject.error > 0.9 * options.epsilon;
  const std::string percent = as_asked ? fmt::format("{:.12g}", 100 * options.epsilon)
                                       : power_of_ten(std::log10(100.0L * subject.error), 2, Rounding::up);
  return fmt::format(", and {} is within {}% of the truth{}", subject.name, percent,
                     subject.error < kFinestPrinted ? " before it is rounded for print" : "");
}

std::string guarantee_of(const Report& report, const Options& options, const Subject& subject) {
  const std::string accuracy = accuracy_of(subject, options);
  switch (report.guarantee) {
    case Guarantee::exact:
      return "exact: nothing is approximated, apart from rounding";
    case Guarantee::certified:
      return "certified: the bounds always hold" + accuracy;
    case Guarantee::probabilistic:
      return fmt::format("probabilistic: the bounds hold{}, except with a chance of at most {}", accuracy,
                         options.delta);
    case Guarantee::none:
      break;
  }
  return report.status == Status::unknown ? "the bounds hold, but they are too wide to give an estimate"
                                          : "none: the estimate is unproved; only the bounds hold";
}

// What nobody should miss, even with --quiet.
void add_caveats(Summary& summary, const Report& report, bool quiet) {
  if (report.rests_on_stated_bounds) summary.add("assuming", "that the stated bounds on violation chances are true");
  if (report.status == Status::partial && (quiet || report.guarantee != Guarantee::none)) {
    summary.add("estimate", "unproved: it is only the best guess between the bounds");
  }
  if (report.status == Status::partial) summary.add("not finished", report.reason);
  if (report.status == Status::unknown) summary.add("no answer", report.reason);
}

void add_instance(Summary& summary, const Figures& figures, const Context& context) {
  if (!context.top_event.empty()) {
    summary.add("top event",
                fmt::format("{}, over {}", escaped(context.top_event), counted(figures.variables, "basic event")));
    return;
  }
  summary.add("instance", size_of(figures));
  if (figures.components == 0) return;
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

// What P and 1 - P are called.
std::pair<std::string_view, std::string_view> chance_labels(const Context& context) {
  if (!context.top_event.empty()) return {"P(not top)", "P(top event)"};
  if (context.counts_failures) return {"P(DNF false)", "P(DNF true)"};
  return {"P(all hold)", "P(some fail)"};
}

void add_values(Summary& summary, const Result& result, const Context& context) {
  constexpr std::size_t kLongestCount = 60;
  const bool shows_count = context.top_event.empty();  // A fault tree's total weight is its top event's chance.
  const bool in_full = result.exact_count && result.exact_count->size() <= kLongestCount;
  if (shows_count) {
    summary.add(context.weighted ? "total weight" : "count",
                in_full ? *result.exact_count : value_of(result.log10_count, result));
  }
  const auto [holds, fails] = chance_labels(context);
  summary.add(holds, value_of(result.ln_probability, result, std::numbers::log10e_v<long double>));
  summary.add(fails, value_of(result.log10_failure_probability, result));
  const Options& options = context.invocation.options;
  const bool on_failure = result.quantity == Quantity::failure;
  const Subject chance = on_failure ? Subject{fails, error_of(result.log10_failure_probability)}
                                    : Subject{holds, error_of(result.ln_probability, 1)};
  const Subject count{context.weighted ? "the total weight" : "the count", error_of(result.log10_count)};
  const bool only_chance_is_accurate = chance.error <= options.epsilon && count.error > options.epsilon;
  const bool on_count = shows_count && on_failure == context.counts_failures && !only_chance_is_accurate;
  summary.add("guarantee", guarantee_of(result, options, on_count ? count : chance));
}

std::string_view satisfiability(const Result& result) {
  if (result.status == Status::unknown || !result.count_is_positive) return "UNKNOWN";
  return *result.count_is_positive ? "SATISFIABLE" : "UNSATISFIABLE";
}

bool count_is_as_accurate_as_asked(const Result& result, const Options& options) {
  return result.status == Status::ok && error_of(result.log10_count) <= options.epsilon;
}

std::string solution_line(const Result& result, const Options& options) {
  const double log10 = result.log10_count.estimate;
  if (result.exact_count) return "exact arb int " + *result.exact_count;
  if (result.guarantee != Guarantee::exact) {
    return fmt::format("{} double log10 {}", count_is_as_accurate_as_asked(result, options) ? "approx" : "heuristic",
                       log10);
  }
  if (std::isfinite(log10) && std::abs(log10) > 300) return fmt::format("exact double log10 {}", log10);
  return fmt::format("exact double prec-sci {:.12e}", std::pow(10.0, log10));
}

// The result lines of the Model Counting Competition.
std::string competition_lines(const Result& result, const Context& context) {
  std::string lines = fmt::format("s {}\n", satisfiability(result));
  if (context.was_read) lines += fmt::format("c s type {}\n", context.competition_type);
  if (result.status == Status::unknown) return lines;
  return lines + fmt::format("c s log10-estimate {}\nc s {}\n", result.log10_count.estimate,
                             solution_line(result, context.invocation.options));
}

std::string explained_figures(const Inspection& inspection, const Context& context) {
  const Figures& figures = inspection.figures;
  std::string text = context.top_event.empty() ? "" : fmt::format("The top event {}: ", escaped(context.top_event));
  text += fmt::format("{}{}. After simplification:\n\n", size_of(figures), context.weighted ? ", with weights" : "");
  const auto add = [&](std::string_view name, const std::string& value, std::string_view meaning) {
    text += labelled(fmt::format("  {:12}{}", name, value), 33, meaning);
  };
  add("components", with_commas(figures.components), "groups of constraints that share no variable");
  add("p", figure(figures.max_violation, false), "the largest chance that a constraint is violated");
  add("D", degree_of(figures), "the most constraints that share a variable with one");
  add("condition", figure(figures.condition, figures.degree_is_bound),
      "4 e p (D+1)^2; the paper's methods need at most 1");
  add("load", figure(figures.load, figures.load_is_bound),
      "the largest sum of chances within two steps of a constraint");
  add("mass", figure(figures.mass, false), "the sum of all chances: the violations to expect");
  return text + (inspection.has_witness ? "\nThe local lemma proves that all constraints can hold at once.\n\n"
                                        : "\nThe local lemma does not show that all constraints can hold at once.\n\n");
}

std::string obstacle_table(const std::vector<Obstacle>& obstacles) {
  if (obstacles.empty()) return "";
  std::string text = "\nMost in the way, because they or their neighbours are too likely to be violated:\n\n";
  text += "  constraint  its chance  sum over its neighbours\n";
  for (const Obstacle& obstacle : obstacles) {
    text += fmt::format("  {:>10}  {:<10.3g}  {}\n", obstacle.constraint + 1, obstacle.violation_chance,
                        figure(obstacle.neighbour_mass, true));
  }
  return text;
}

}  // namespace

std::string as_text(const Result& result, const Context& context) {
  const bool in_detail = context.was_read && !context.invocation.quiet;
  Summary summary{"c o "};
  if (in_detail) {
    add_instance(summary, result.figures, context);
    add_effort(summary, result, context);
    add_values(summary, result, context);
  }
  add_caveats(summary, result, context.invocation.quiet);
  return summary.text + competition_lines(result, context);
}

std::string as_text(const Marginal& marginal, const Context& context) {
  const Invocation& invocation = context.invocation;
  const bool in_detail = context.was_read && !invocation.quiet;
  Summary summary{""};
  if (in_detail) {
    add_instance(summary, marginal.figures, context);
    add_effort(summary, marginal, context);
    summary.add("question", fmt::format("the chance that constraint {} is violated, given that all the others hold",
                                        invocation.constraint.value_or(0)));
  }
  summary.add("marginal", value_of(marginal.log10_probability, marginal));
  if (in_detail) {
    const Subject subject{"the marginal", error_of(marginal.log10_probability)};
    summary.add("guarantee", guarantee_of(marginal, invocation.options, subject));
  }
  add_caveats(summary, marginal, invocation.quiet);
  return summary.text;
}

std::string as_text(const Inspection& inspection, const Context& context) {
  std::string text = context.invocation.quiet ? "" : explained_figures(inspection, context);
  for (const Verdict& verdict : inspection.verdicts) {
    const std::string_view method = word_for(verdict.method, kMethods);
    text += labelled(fmt::format("  {:21}{}", method, verdict.applies ? "yes" : "no"), 28, verdict.explanation);
  }
  return context.invocation.quiet ? text : text + obstacle_table(inspection.obstacles);
}

}  // namespace lllcount::cli
