#include "model/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <lllcount/errors.hpp>

#include "model/limits.hpp"
#include "support/float_mode.hpp"
#include "support/hash.hpp"

namespace lllcount {
namespace {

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

LawId Variables::intern(std::span<const double> weights) {
  std::uint64_t hash = 0;
  for (const double weight : weights) hash = scramble(hash + bits_of(weight) + 1);
  for (auto [entry, end] = laws_by_hash_.equal_range(hash); entry != end; ++entry) {
    if (std::ranges::equal(law_weights(entry->second), weights, {}, bits_of, bits_of)) return entry->second;
  }

  const StandardFloats floats;
  const long double total = checked_total(weights);
  const auto law = static_cast<LawId>(laws_.size());
  const std::size_t first = weights_.size();
  weights_.insert(weights_.end(), weights.begin(), weights.end());
  chances_.resize(weights_.size());
  for (std::size_t i = first; i < weights_.size(); ++i) {
    chances_[i] = weights_[i] > 0 ? static_cast<double>(weights_[i] / total) : 0;
  }
  const double scale = total > 1 ? 0x1p32 : 1;
  laws_.push_back({first, weights.size(), Wide(static_cast<double>(total / scale)) * scale});
  laws_by_hash_.emplace(hash, law);
  return law;
}

void Variables::add(std::size_t count, LawId law) {
  if (count > kMaxVariables - size()) {
    throw InvalidArgument(fmt::format("{} more variables are past the limit of {}", count, kMaxVariables));
  }
  law_of_.append(count, law);
}

void Variables::keep_only(std::span<const Variable> kept) {
  set_aside_ = law_usage();
  Buffer<LawId> laws(kept.size());
  std::ranges::transform(kept, laws.begin(), [&](Variable variable) { return law_of(variable); });
  for (const LawId law : laws) --set_aside_[law];
  assign(std::move(laws));
}

Variables Variables::laws_only() const {
  Variables result;
  result.laws_ = laws_;
  result.weights_ = weights_;
  result.chances_ = chances_;
  result.laws_by_hash_ = laws_by_hash_;
  return result;
}

std::vector<std::size_t> Variables::law_usage() const {
  std::vector<std::size_t> usage = set_aside_;
  usage.resize(laws_.size());
  law_of_.count_into(usage);
  return usage;
}

bool Variables::weighted() const {
  const std::vector<std::size_t> usage = law_usage();
  const auto is_not_one = [](double weight) { return bits_of(weight) != bits_of(1); };
  for (LawId law = 0; law < laws_.size(); ++law) {
    if (usage[law] > 0 && std::ranges::any_of(law_weights(law), is_not_one)) return true;
  }
  return false;
}

}  // namespace lllcount
