#include "pipeline/explain.hpp"

#include <fmt/format.h>

namespace lllcount::explain {
namespace {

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
  return with_figures("the certified bounds narrow too slowly to reach epsilon", figures) +
         "; ask for a larger epsilon, or set a time limit to let them narrow until then";
}

std::string stated_bounds() { return "an oracle is too large to enumerate, which leaves only the randomized methods"; }

std::string exact_gave_up() { return "exact counting used up its work budget"; }

std::string sampling_out_of_reach() {
  return "sampling cannot reach epsilon: it would take too many samples, or the value may be zero";
}

std::string without_figures(const std::string& explanation) {
  return explanation.substr(0, explanation.find(" (p = "));
}

std::string try_general_counter() { return "use a general model counter, such as Ganak, SharpSAT-TD or ApproxMC"; }

}  // namespace lllcount::explain
