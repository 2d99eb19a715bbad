#include "queries/marginals/ratios.hpp"

#include <cmath>

#include "base/hash.hpp"
#include "queries/count/pipeline.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::marginal_query {
namespace {

// The probability of `own` against the others, from the logarithms of their weights. Each end takes its own weight at
// that end, and the others' at the opposite one.
double share_of(std::span<const Estimate> weights, Value own, double Estimate::*end, double Estimate::*opposite) {
  if (weights[own].*end == -kInfinity) return 0;
  double odds = 0;
  for (const Value other : id_range(0, weights.size())) {
    if (other != own) odds += std::pow(10.0, weights[other].*opposite - weights[own].*end);
  }
  return 1 / (1 + odds);
}

class Divider {
 public:
  Divider(const Part& part, const Options& options, Ledger& ledger, Report& report, Runtime& runtime)
      : part_(part), instance_(part.instance()), each_(options), ledger_(ledger), report_(report), runtime_(runtime) {}

  // Counts within 1 +- e leave a share a width of about e.
  Existence run() {
    const std::vector<Variable> open = part_.open_variables(ledger_);
    double counts = 0;
    for (const Variable variable : open) counts += static_cast<double>(instance_.domain_size(variable));
    each_.epsilon = std::min(1.8 * each_.epsilon, 0.5);
    each_.delta /= counts;
    each_.quantity.reset();
    if (!(each_.delta >= 1e-300)) report_.reason = "delta is too small to be shared between so many counts";
    for (std::size_t index = 0; index < open.size() && report_.reason.empty(); ++index) {
      if (existence_ != Existence::refuted) divide(open[index]);
    }
    return existence_;
  }

 private:
  void divide(Variable variable) {
    std::vector<Estimate> weights;
    Guarantee weakest = Guarantee::exact;
    for (const Value value : id_range(0, instance_.domain_size(variable))) {
      each_.assumptions = {{variable, value}};
      if (part_.system->variables.probability(variable, value) == 0) {
        weights.push_back({-kInfinity, -kInfinity, -kInfinity});
        continue;
      }
      // After a stop, a count still reads all variables. Two are worth that, for the bounds that they give.
      if (value >= 2) poll_.add(instance_.domain_size(variable) + instance_.variable_count());
      const Result result = count(instance_, each_, runtime_);
      note(result);
      weights.push_back(result.log10_count);
      weakest = std::max(weakest, result.guarantee == Guarantee::none ? Guarantee::certified : result.guarantee);
    }
    if (std::ranges::all_of(weights, [](const Estimate& weight) { return weight.upper == -kInfinity; })) {
      existence_ = Existence::refuted;
    } else {
      write_down(part_.rows[variable], weights, weakest);
    }
  }

  void note(const Result& result) {
    if (result.status != Status::ok) report_.reason = result.reason;
    if (result.guarantee == Guarantee::probabilistic) report_.method = result.method;
    if (result.count_is_positive == true) existence_ = Existence::proved;
    report_.rests_on_stated_bounds = report_.rests_on_stated_bounds || result.rests_on_stated_bounds;
    report_.effort.samples += result.effort.samples;
    report_.effort.terms += result.effort.terms;
    each_.seed = scramble(each_.seed + 1);
  }

  void write_down(Row row, std::span<const Estimate> weights, Guarantee guarantee) {
    std::vector<Interval> bounds;
    std::vector<Estimate> found;
    // A difference of logarithms that matters is below 300, which bounds what its rounding does to the power.
    const double roundoffs = 1000 + static_cast<double>(weights.size());
    for (const Value value : id_range(0, weights.size())) {
      poll_.add(weights.size());
      bounds.push_back(Interval{share_of(weights, value, &Estimate::lower, &Estimate::upper),
                                share_of(weights, value, &Estimate::upper, &Estimate::lower)}
                           .widened(roundoffs));
      found.push_back({share_of(weights, value, &Estimate::estimate, &Estimate::estimate), bounds.back().lower,
                       std::min(bounds.back().upper, 1.0)});
    }
    if (guarantee == Guarantee::probabilistic) return ledger_.infer(row, found);
    ledger_.prove(row, bounds);
    ledger_.suggest(row, found);
  }

  const Part& part_;
  Instance instance_;
  Options each_;
  Ledger& ledger_;
  Report& report_;
  Runtime& runtime_;
  StopPoll poll_{runtime_};
  Existence existence_ = Existence::unknown;
};

}  // namespace

Existence divide_counts(const Part& part, const Options& options, Ledger& ledger, Report& report, Runtime& runtime) {
  return Divider(part, options, ledger, report, runtime).run();
}

}  // namespace lllcount::marginal_query
