// The scouts of all routes. Each returns null if its route does not apply. Their arguments outlive their routes.
#pragma once

#include <memory>

#include "bitslice/costs.hpp"
#include "samplers/batches.hpp"
#include "samplers/route.hpp"

namespace lllcount::samplers {

// What the scouts of one part share.
class Ground {
 public:
  Ground(const Order& asked, Runtime& used) : order(asked), runtime(used), costs_(asked.part.indexed) {}

  // The part in lanes. The first call lays it out.
  const std::shared_ptr<const Batches>& batches();
  // Until then, a guess that includes the layout.
  [[nodiscard]] const bitslice::Costs& costs() const { return costs_; }

  const Order& order;
  Runtime& runtime;

 private:
  std::shared_ptr<const Batches> batches_;
  bitslice::Costs costs_;
};

std::unique_ptr<Scout> scout_rejection(Ground& ground);
std::unique_ptr<Scout> scout_karp_luby(Ground& ground);
std::unique_ptr<Scout> scout_coupling(Ground& ground);
std::unique_ptr<Scout> scout_descent(Ground& ground);
std::unique_ptr<Scout> scout_repair(Ground& ground);
// Its draws are not exact.
std::unique_ptr<Scout> scout_annealing(Ground& ground);

// For a part that the exact counter is known to finish.
Finding descent(const Order& order, const Runtime& runtime);

}  // namespace lllcount::samplers
