// The marginals of variables: prepare -> narrow in rounds -> conclude.
#include <algorithm>

#include "queries/marginals/methods.hpp"
#include "queries/queries.hpp"
#include "runtime/stop_poll.hpp"
#include "runtime/stopwatch.hpp"
#include "schedule/explain.hpp"

namespace lllcount::queries {
namespace {

// Those that no constraint bears on, and those with one value left.
void finish_free_variables(const Prepared& prepared, MarginalBounds& known) {
  const Reconstruction& reconstruction = prepared.reconstruction();
  prepared.runtime().for_each(Blocks(known.size()), [&](const Block& block) {
    StopPoll poll(prepared.runtime());
    for (const Row row : block.ids()) {
      const std::optional<Variable> own = reconstruction.prepared_variable(known.variable_of(row));
      const std::span<const double> prior = own ? prepared.system().variables.probabilities(*own)
                                                : reconstruction.user_variables().probabilities(known.variable_of(row));
      poll.add(prior.size());
      const bool is_constrained =
          own && prepared.component_count() > 0 && !prepared.indexed().occurrences()[*own].empty();
      if (!is_constrained || std::ranges::count(prior, 0.0) + 1 == std::ssize(prior)) known.finish_as_free(row, prior);
    }
  });
}

Existence narrow(Prepared& prepared, const Options& options, MarginalBounds& known, Report& report) {
  if (!prepared.split()) return Existence::refuted;
  const Stopwatch stopwatch(report.effort.count_seconds);
  finish_free_variables(prepared, known);
  Inquiry inquiry(prepared, options, known, report);
  narrow_in_rounds(inquiry);
  return inquiry.existence();
}

void conclude(MarginalBounds known, Existence existence, const std::string& stop, const Options& options,
              VariableMarginals& result) {
  if (existence == Existence::refuted) known.forget();
  const bool has_missed = known.has_missed();
  std::move(known).conclude(result);
  if (existence == Existence::refuted) {
    result.status = Status::unknown;
    result.guarantee = Guarantee::none;
    result.reason = "no assignment is counted, so the chances are undefined";
  } else if (result.status == Status::ok && existence == Existence::unknown) {
    result.status = Status::partial;
    result.reason =
        (stop.empty() ? "" : stop + "; ") + "the bounds hold if any assignment is counted, but none was found";
  } else if (result.status == Status::ok) {
    result.reason.clear();
    if (has_missed) result.note = explain::sampler_missed();
  } else if (has_missed) {
    result.reason = explain::sampler_missed();
  } else if (result.guarantee == Guarantee::exact) {
    result.reason = explain::rounding();
  } else if (!stop.empty() || result.reason.empty()) {
    result.reason = stop.empty() ? "the bounds are wider than epsilon allows" : stop;
  }
  result.estimate_is_proved = result.status == Status::ok;
  if (options.method != Method::automatic || result.guarantee == Guarantee::none) {
    result.method = options.method;
  } else if (result.guarantee != Guarantee::probabilistic) {
    result.method = result.guarantee == Guarantee::exact ? Method::exact : Method::deterministic;
  }
}

}  // namespace

VariableMarginals variable_marginals(Prepared& prepared, std::optional<Variable> only, const Options& options) {
  const Assumed& assumed = prepared.assumed();
  VariableMarginals result;
  std::optional<MarginalBounds> known;
  Existence existence = Existence::unknown;
  const std::optional<std::string> stop = until_stopped([&] {
    known.emplace(assumed.is_cut_short() ? prepared.source().variables : assumed.variables(), only, options.epsilon,
                  prepared.runtime());
    existence = narrow(prepared, options, *known, result);
  });
  prepared.describe(result);
  if (known) {
    conclude(std::move(*known), existence, stop.value_or(""), options, result);
  } else {
    result.reason = stop.value_or("") + " before the variables were listed";
  }
  return result;
}

}  // namespace lllcount::queries
