// The chance of data loss in erasure-coded storage. Each stripe has 8 data and 3 parity blocks on 11 neighbouring
// disks, and is lost if more than 3 of them fail before a repair. Stripes share disks, so losses come together, and
// adding up the stripes' own chances overstates the risk.
#include <iostream>
#include <lllcount/lllcount.hpp>
#include <vector>

int main() {
  constexpr lllcount::Variable kDisks = 1200;
  constexpr lllcount::Variable kStripeWidth = 11;
  constexpr std::size_t kParityBlocks = 3;
  constexpr double kDiskFailure = 0.001;
  constexpr lllcount::Value kFailed = 1;

  lllcount::Instance instance;
  instance.add_variables(kDisks);
  for (lllcount::Variable disk = 0; disk < kDisks; ++disk) instance.set_weights(disk, {1 - kDiskFailure, kDiskFailure});
  for (lllcount::Variable first = 0; first + kStripeWidth <= kDisks; ++first) {
    std::vector<lllcount::Setting> failures;
    for (lllcount::Variable disk = first; disk < first + kStripeWidth; ++disk) failures.push_back({disk, kFailed});
    instance.at_most(kParityBlocks, failures);
  }

  lllcount::Options options;
  options.quantity = lllcount::Quantity::failure;  // Epsilon is relative to the small chance, not to its complement.
  options.epsilon = 0.02;
  const lllcount::Result result = lllcount::count(instance, options);
  if (result.status != lllcount::Status::ok) {
    std::cerr << result.reason << '\n';
    return 1;
  }
  std::cout << "Chance of data loss: " << result.failure_probability.estimate << '\n';
}
