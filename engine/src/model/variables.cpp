#include "model/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <lllcount/errors.hpp>

#include "base/float_mode.hpp"
#include "base/hash.hpp"
#include "model/limits.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {
namespace {

// More than these are copied without looking for equal ones.
constexpr std::size_t kFewDistributions = 64;

// Adds in pairs, as long doubles, so that the sum neither overflows nor loses a bit that a double would keep.
long double total_of(std::span<const double> weights) {
  if (weights.size() == 1) return weights.front();
  const std::size_t half = weights.size() / 2;
  return total_of(weights.first(half)) + total_of(weights.subspan(half));
}

long double checked_total(std::span<const double> weights) {
  if (weights.empty()) throw InvalidArgument("a domain is empty; a variable needs at least one value");
  if (weights.size() > kMaxDomainSize) {
    throw InvalidArgument(fmt::format("a domain of {} values is past the limit of {}", weights.size(), kMaxDomainSize));
  }
  for (const double weight : weights) {
    if (!std::isfinite(weight) || weight < 0) {
      throw InvalidArgument(fmt::format("the weight {} is not a finite number of at least 0", weight));
    }
  }
  const long double total = total_of(weights);
  for (const double weight : weights) {
    if (weight > 0 && weight / total < kMinWeightShare) {
      throw InvalidArgument(fmt::format("the weight {} is less than {} of its variable's total; use 0 or a larger one",
                                        weight, kMinWeightShare));
    }
  }
  return total;
}

// Comparing these needs no change of the caller's floating-point mode.
std::uint64_t bits_of(double weight) { return std::bit_cast<std::uint64_t>(weight); }

}  // namespace

DistributionId Variables::intern(std::span<const double> weights) {
  std::uint64_t hash = 0;
  for (const double weight : weights) hash = scramble(hash + bits_of(weight) + 1);
  auto key = static_cast<std::uint32_t>(hash >> 34U);
  StackMap<DistributionId>& by_hash =
      distributions_by_hash_ ? *distributions_by_hash_ : distributions_by_hash_.emplace();
  for (; by_hash.contains(key); ++key) {
    const DistributionId known = by_hash[by_hash.find(key)];
    if (std::ranges::equal(weights_in(known), weights, {}, bits_of, bits_of)) return known;
  }

  const StandardFloats floats;
  const long double total = checked_total(weights);
  const auto distribution = static_cast<DistributionId>(distributions_.size());
  const std::size_t first = weights_.size();
  weights_.insert(weights_.end(), weights.begin(), weights.end());
  probabilities_.resize(weights_.size());
  for (std::size_t i = first; i < weights_.size(); ++i) {
    probabilities_[i] = weights_[i] > 0 ? static_cast<double>(weights_[i] / total) : 0;
  }
  distributions_.push_back({first, static_cast<std::uint32_t>(weights.size()), total > 1,
                            static_cast<double>(total > 1 ? total / kTotalScale : total)});
  by_hash[by_hash.insert(key).first] = distribution;
  return distribution;
}

// Batches with few distributions mostly repeat each other's. The distributions of the others are copied in parallel,
// unseen.
std::vector<Buffer<DistributionId>> Variables::adopt_distributions(std::span<const Variables* const> batches,
                                                                   Runtime& runtime) {
  struct Copy {
    std::size_t batch;
    std::size_t first_distribution;
    std::size_t first_weight;
  };
  std::vector<Buffer<DistributionId>> ids(batches.size());
  std::vector<Copy> copies;
  for (std::size_t index = 0; index < batches.size(); ++index) {
    const Variables& batch = *batches[index];
    if (batch.distribution_count() > kFewDistributions) {
      copies.push_back({index, 0, 0});
      continue;
    }
    for (const DistributionId distribution : id_range(0, batch.distribution_count()))
      ids[index].push_back(intern(batch.weights_in(distribution)));
  }
  std::size_t distributions = distributions_.size();
  std::size_t weights = weights_.size();
  for (Copy& copy : copies) {
    copy.first_distribution = std::exchange(distributions, distributions + batches[copy.batch]->distributions_.size());
    copy.first_weight = std::exchange(weights, weights + batches[copy.batch]->weights_.size());
  }
  distributions_.resize(distributions);
  weights_.resize(weights);
  probabilities_.resize(weights);
  runtime.for_each(copies.size(), [&](std::size_t index) {
    const Copy copy = copies[index];
    const Variables& batch = *batches[copy.batch];
    std::ranges::copy(batch.weights_, &weights_[copy.first_weight]);
    std::ranges::copy(batch.probabilities_, &probabilities_[copy.first_weight]);
    ids[copy.batch].resize(batch.distribution_count());
    for (const DistributionId distribution : id_range(0, batch.distribution_count())) {
      ids[copy.batch][distribution] = static_cast<DistributionId>(copy.first_distribution + distribution);
      distributions_[copy.first_distribution + distribution] = batch.distributions_[distribution];
      distributions_[copy.first_distribution + distribution].first += copy.first_weight;
    }
  });
  return ids;
}

void Variables::add(std::size_t count, DistributionId distribution) {
  if (count > kMaxVariables - size()) {
    throw InvalidArgument(fmt::format("{} more variables are past the limit of {}", count, kMaxVariables));
  }
  distribution_of_.append(count, distribution);
}

void Variables::keep_only(std::span<const Variable> kept) {
  set_aside_ = distribution_usage();
  Buffer<DistributionId> distributions(kept.size());
  std::ranges::transform(kept, distributions.begin(), [&](Variable variable) { return distribution_of(variable); });
  for (const DistributionId distribution : distributions) --set_aside_[distribution];
  assign(std::move(distributions));
}

Variables Variables::distributions_only() const {
  Variables result;
  result.distributions_ = distributions_;
  result.weights_ = weights_;
  result.probabilities_ = probabilities_;
  if (distributions_.size() <= kFewDistributions) result.distributions_by_hash_ = distributions_by_hash_;
  return result;
}

Variables Variables::as_batch() && {
  distributions_by_hash_.reset();
  distributions_.shrink_to_fit();
  weights_.shrink_to_fit();
  probabilities_.shrink_to_fit();
  return std::move(*this);
}

std::vector<std::size_t> Variables::distribution_usage() const {
  std::vector<std::size_t> usage = set_aside_;
  usage.resize(distributions_.size());
  distribution_of_.count_into(usage);
  return usage;
}

bool Variables::weighted() const {
  const auto is_weighted = [&](DistributionId distribution) {
    return std::ranges::any_of(weights_in(distribution), [](double weight) { return bits_of(weight) != bits_of(1); });
  };
  if (std::ranges::none_of(id_range(0, distribution_count()), is_weighted)) return false;
  for (Variable first = 0; first < size(); first += static_cast<Variable>(run_from(first))) {
    if (is_weighted(distribution_of(first))) return true;
  }
  return std::ranges::any_of(id_range(0, set_aside_.size()), [&](DistributionId distribution) {
    return set_aside_[distribution] > 0 && is_weighted(distribution);
  });
}

}  // namespace lllcount
