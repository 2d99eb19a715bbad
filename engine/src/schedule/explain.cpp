#include "schedule/explain.hpp"

#include <fmt/format.h>

namespace lllcount::explain {
namespace {

// General counters and samplers rarely finish on more variables.
constexpr std::size_t kSmallInstance = 1000;

constexpr const char* kAskForLess = "ask for a larger epsilon, or set a time limit to let them narrow until then";
constexpr const char* kGeneralCounter = "a general model counter, such as Ganak, SharpSAT-TD or ApproxMC";

std::string with_figures(std::string_view cause, const Figures& figures) {
  const char* degree_sign = figures.degree_is_bound ? "<=" : "=";
  return fmt::format("{} (p = {:.3g}, D {} {}, condition 4ep(D+1)^2 {} {:.3g}, load {} {:.3g})", cause,
                     figures.max_violation, degree_sign, figures.max_degree, degree_sign, figures.condition,
                     figures.load_is_bound ? "<=" : "=", figures.load);
}

}  // namespace

std::string no_witness(const Figures& figures) {
  return with_figures(
      "no local-lemma witness was found: constraints that pull against each other are too likely to "
      "be violated",
      figures);
}

std::string high_load(const Figures& figures) {
  return with_figures("the load is too high for sampling, whose variance is bounded only up to a load of about 0.1",
                      figures);
}

std::string failed_condition(const Figures& figures) {
  return with_figures("the published analysis needs a condition of at most 1", figures);
}

std::string slow_expansion(const Figures& figures) {
  return with_figures("the certified bounds narrow too slowly to reach epsilon", figures) + "; " + kAskForLess;
}

std::string stated_bounds() { return "an oracle is too large to enumerate, which leaves only the methods that sample"; }

std::string cannot_expand() {
  return "this method cannot look inside a circuit, or an oracle that is too large to enumerate";
}

std::string exact_gave_up() { return "exact counting used up its work budget"; }

std::string sampling_out_of_reach() {
  return "sampling cannot reach epsilon: it would take too many samples, or the value may be zero";
}

std::string counts_only() { return "this method finds counts, and not the marginals of constraints"; }

std::string too_rare() { return "plain sampling would take too many draws: the event is too rare for this epsilon"; }

std::string not_coalesced() {
  return "annealing runs do not coalesce on this instance, so more time may not close the bounds; the estimate is a "
         "guess, and the truth may lie anywhere between them";
}

std::string rounding() { return "the bounds are wider than epsilon allows, and rounding keeps them so"; }

std::string sampler_missed() {
  return "sampled bounds exclude other bounds, so a sampler has missed, as it may with a chance of at most delta; the "
         "bounds that always hold are kept; try another seed, or a smaller delta";
}

std::string annealing_short(const Bounds& known) {
  if (known.bounds().upper.is_infinite()) return "no annealing run has ended in a solution";
  if (!known.caveat.empty()) return known.caveat;
  return fmt::format("annealing narrows the bounds too slowly to reach epsilon; {}", kAskForLess);
}

std::string out_of_patience(const TotalBounds& total, const Figures& figures, Quantity quantity) {
  if (quantity == Quantity::solutions && total.bounds().upper.is_infinite()) {
    return fmt::format("{}; no sample was a solution, and {}; use {}", no_witness(figures), exact_gave_up(),
                       kGeneralCounter);
  }
  if (total.has_opaque && total.bounds().lower.is_zero()) {
    return fmt::format("no sample has failed, and {}; set a time limit to let both go on until then", exact_gave_up());
  }
  std::string caveat = total.caveat();
  if (caveat.empty()) return fmt::format("no method narrows the bounds fast enough to reach epsilon; {}", kAskForLess);
  if (figures.variables > kSmallInstance) return caveat;
  return fmt::format("{}; on so few variables, {}, may prove both ends", caveat, kGeneralCounter);
}

std::string without_figures(const std::string& explanation) {
  return explanation.substr(0, explanation.find(" (p = "));
}

}  // namespace lllcount::explain
