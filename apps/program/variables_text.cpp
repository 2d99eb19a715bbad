// What `marginal --variable` prints: a table of values, or for failures a ranking of the events.

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "program/chance_text.hpp"
#include "program/naming.hpp"
#include "program/numbers.hpp"
#include "program/outcome.hpp"
#include "program/summary.hpp"

namespace lllcount::cli {
namespace {

// The columns of one probability. Exact ones need no bounds.
class Columns {
 public:
  explicit Columns(const Report& report)
      : is_exact_(report.guarantee == Guarantee::exact && report.status == Status::ok),
        digits_(is_exact_ ? kExactDigits : digits_for(report.epsilon_reached)),
        scale_(std::round(std::pow(10.0, digits_))) {}

  [[nodiscard]] std::string headings(std::string_view chance) const {
    if (is_exact_) return fmt::format("{:{}}", chance, kEstimateWidth);
    return fmt::format("{:{}}{:{}}{:{}}", chance, kEstimateWidth, "at least", bound_width(), "at most", bound_width());
  }

  // Valid until the next call.
  std::string_view of(const Estimate& chance) {
    return text_.of(chance, [&](char* out) {
      char* end = std::to_chars(out, out + kEstimateWidth, chance.estimate, std::chars_format::general, digits_).ptr;
      end = std::fill_n(end, out + kEstimateWidth - end, ' ');
      return is_exact_ ? end : write_fixed(write_fixed(end, units_below(chance.lower)), -units_below(-chance.upper));
    });
  }

 private:
  static constexpr int kExactDigits = 6;
  static constexpr int kEstimateWidth = 17;

  static int digits_for(double error) {
    return static_cast<int>(std::clamp(2 - std::floor(std::log10(error)), 4.0, 10.0));
  }

  [[nodiscard]] int bound_width() const { return std::max(digits_ + 4, 10); }

  // In units of the last place. The product may have been rounded up to a whole number.
  [[nodiscard]] std::int64_t units_below(double value) const {
    const double units = std::floor(value * scale_);
    return static_cast<std::int64_t>(units) - (std::fma(value, scale_, -units) < 0 ? 1 : 0);
  }

  char* write_fixed(char* out, std::int64_t units) const {
    const auto one = static_cast<std::int64_t>(scale_);
    return fmt::format_to(out, FMT_COMPILE("{}.{:0{}}{:{}}"), units / one, units % one, digits_, "",
                          bound_width() - digits_ - 2);
  }

  bool is_exact_;
  int digits_;
  double scale_;
  ChanceText text_;
};

// Or the rest of one.
void add_row(std::string& table, std::string_view row) {
  table.append(row.substr(0, row.find_last_not_of(' ') + 1)).push_back('\n');
  spill(table);
}

void add_value_table(std::string& table, const VariableMarginals& marginals) {
  Columns columns(marginals);
  add_row(table, " variable  value  " + columns.headings("chance"));
  for (const VariableMarginal& marginal : marginals.variables) {
    std::string start = fmt::format(FMT_COMPILE("{:9}         "), marginal.variable + 1);
    for (std::size_t value = 0; value < marginal.values.size(); ++value) {
      // A value has at most five digits, and covers the one before it.
      const fmt::format_int digits(value);
      std::copy_backward(digits.data(), digits.data() + digits.size(), start.end() - 2);
      table += start;
      add_row(table, columns.of(marginal.values[value]));
    }
  }
}

// A name comes last, where its length and its spaces disturb no column.
void add_importance_table(std::string& table, const VariableMarginals& marginals, const Instance& instance) {
  std::vector<const VariableMarginal*> ranking;
  ranking.reserve(marginals.variables.size());
  for (const VariableMarginal& marginal : marginals.variables) ranking.push_back(&marginal);
  // Events that differ by rounding alone keep the file's order.
  std::ranges::stable_sort(ranking, std::greater(),
                           [](const VariableMarginal* event) { return static_cast<float>(event->values[1].estimate); });
  Columns columns(marginals);
  const bool is_ranked = ranking.size() == instance.variable_count();
  add_row(table, fmt::format("{}{}event", is_ranked ? "   rank  " : "", columns.headings("given failure")));
  for (std::size_t rank = 0; rank < ranking.size(); ++rank) {
    const VariableMarginal& event = *ranking[rank];
    add_row(table, fmt::format("{}{}{}", is_ranked ? fmt::format("{:7}  ", rank + 1) : "", columns.of(event.values[1]),
                               label_of(instance, event.variable)));
  }
}

std::string accuracy_of(const Report& report, const Options& options) {
  if (report.status != Status::ok) return "";
  // Rounding up must not make an accuracy that was reached look missed.
  const bool as_asked = report.epsilon_reached > 0.9 * options.epsilon;
  return fmt::format(", and every chance is within {} of the truth",
                     as_asked
                         ? fmt::format("{}", options.epsilon)
                         : power_of_ten(std::log10(static_cast<long double>(report.epsilon_reached)), 2, Rounding::up));
}

}  // namespace

std::string as_text(const VariableMarginals& marginals, const Context& context) {
  const Invocation& invocation = context.invocation;
  const bool has_events = context.counts_failures() && is_boolean(*context.instance);
  Summary summary{""};
  if (context.in_detail()) {
    add_instance(summary, marginals.figures, context);
    add_effort(summary, marginals, context);
    summary.add("question", has_events ? "importance: the chance that an event has happened, given the failure"
                                       : "each value's chance among the assignments that are counted");
    summary.add("guarantee", guarantee_of(marginals, invocation.options, accuracy_of(marginals, invocation.options)));
  }
  add_caveats(summary, marginals, invocation.quiet);
  if (marginals.variables.empty() || marginals.status == Status::unknown) return summary.text;
  if (!summary.text.empty()) summary.text += '\n';
  has_events ? add_importance_table(summary.text, marginals, *context.instance)
             : add_value_table(summary.text, marginals);
  return summary.text;
}

}  // namespace lllcount::cli
