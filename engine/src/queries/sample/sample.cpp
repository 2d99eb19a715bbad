// Draws: prepare -> find a sampler for each component -> draw -> reconstruct.
#include "queries/queries.hpp"
#include "runtime/callbacks.hpp"
#include "samplers/draw.hpp"
#include "samplers/plan.hpp"

namespace lllcount::queries {

SampleReport sample(Prepared& prepared, const samplers::Demand& demand, const std::function<void(const Draw&)>& take) {
  constexpr std::uint64_t kUnusedRound = ~std::uint64_t{0};  // The samplers number theirs from 0.
  SampleReport report;
  Reconstruction::Extension extend(prepared.reconstruction(), Stream(demand.seed, kUnusedRound));
  const auto hand_over = [&](std::span<const Value> draw) {
    call_back(take, Draw{extend(draw), report.exact});
    return true;
  };
  const std::optional<std::string> stop = until_stopped([&] {
    if (prepared.split()) return samplers::draw(prepared.whole(), demand, hand_over, report);
    report = samplers::nothing_to_draw(prepared.source().counts_failures);
  });
  if (stop) {
    report.status = SampleStatus::stopped;
    report.reason = *stop;
  }
  return report;
}

}  // namespace lllcount::queries
