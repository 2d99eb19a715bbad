#include "queries/marginals/methods.hpp"

#include <cmath>

#include "base/hash.hpp"
#include "queries/queries.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::queries {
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
  Divider(const Component& component, Inquiry& inquiry)
      : component_(component),
        inquiry_(inquiry),
        system_(component.system()),
        each_(inquiry.options),
        known_(inquiry.known),
        report_(inquiry.report),
        runtime_(inquiry.runtime) {
    system_.counts_failures = component.counts_failures();
    system_.multiplier = nullptr;
  }

  // Counts within 1 +- e leave a share a width of about e.
  Existence run() {
    const std::vector<Variable> open = inquiry_.open_variables(component_);
    double counts = 0;
    for (const Variable variable : open) counts += static_cast<double>(system_.variables.domain_size(variable));
    each_.epsilon = std::min(1.8 * each_.epsilon, 0.5);
    each_.delta = inquiry_.delta.take(1, counts);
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
    for (const Value value : id_range(0, system_.variables.domain_size(variable))) {
      each_.assumptions = {{variable, value}};
      if (system_.variables.probability(variable, value) == 0) {
        weights.push_back({-kInfinity, -kInfinity, -kInfinity});
        continue;
      }
      // After a stop, a count still reads all variables. Two are worth that, for the bounds that they give.
      if (value >= 2) poll_.add(system_.variables.domain_size(variable) + system_.variables.size());
      Prepared given(system_, each_.assumptions, runtime_);
      const Result result = count(given, each_);
      note(result);
      weights.push_back(result.log10_count);
      weakest = std::max(weakest, result.guarantee == Guarantee::none ? Guarantee::certified : result.guarantee);
    }
    if (std::ranges::all_of(weights, [](const Estimate& weight) { return weight.upper == -kInfinity; })) {
      existence_ = Existence::refuted;
    } else {
      write_down(inquiry_.row_of(component_, variable), weights, weakest);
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
    if (guarantee == Guarantee::probabilistic) return known_.infer(row, found);
    known_.prove(row, bounds);
    known_.suggest(row, found);
  }

  const Component& component_;
  Inquiry& inquiry_;
  System system_;
  Options each_;
  MarginalBounds& known_;
  Report& report_;
  Runtime& runtime_;
  StopPoll poll_{runtime_};
  Existence existence_ = Existence::unknown;
};

}  // namespace

Existence divide_counts(const Component& component, Inquiry& inquiry) { return Divider(component, inquiry).run(); }

}  // namespace lllcount::queries
