#include "model/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <lllcount/errors.hpp>

#include "model/limits.hpp"
#include "runtime/runtime.hpp"
#include "support/float_mode.hpp"
#include "support/hash.hpp"

namespace lllcount {
namespace {

// More than these are copied without looking for equal ones.
constexpr std::size_t kFewLaws = 64;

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
  auto key = static_cast<std::uint32_t>(hash >> 34U);
  StackMap<LawId>& by_hash = laws_by_hash_ ? *laws_by_hash_ : laws_by_hash_.emplace();
  for (; by_hash.contains(key); ++key) {
    const LawId known = by_hash[by_hash.find(key)];
    if (std::ranges::equal(law_weights(known), weights, {}, bits_of, bits_of)) return known;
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
  laws_.push_back({first, static_cast<std::uint32_t>(weights.size()), total > 1,
                   static_cast<double>(total > 1 ? total / kTotalScale : total)});
  by_hash[by_hash.insert(key).first] = law;
  return law;
}

// Batches with few laws mostly repeat each other's. The laws of the others are copied in parallel, unseen.
std::vector<Buffer<LawId>> Variables::adopt_laws(std::span<const Variables* const> batches, Runtime& runtime) {
  struct Copy {
    std::size_t batch;
    std::size_t first_law;
    std::size_t first_weight;
  };
  std::vector<Buffer<LawId>> ids(batches.size());
  std::vector<Copy> copies;
  for (std::size_t index = 0; index < batches.size(); ++index) {
    const Variables& batch = *batches[index];
    if (batch.law_count() > kFewLaws) {
      copies.push_back({index, 0, 0});
      continue;
    }
    for (const LawId law : id_range(0, batch.law_count())) ids[index].push_back(intern(batch.law_weights(law)));
  }
  std::size_t laws = laws_.size();
  std::size_t weights = weights_.size();
  for (Copy& copy : copies) {
    copy.first_law = std::exchange(laws, laws + batches[copy.batch]->laws_.size());
    copy.first_weight = std::exchange(weights, weights + batches[copy.batch]->weights_.size());
  }
  laws_.resize(laws);
  weights_.resize(weights);
  chances_.resize(weights);
  runtime.for_each(copies.size(), [&](std::size_t index) {
    const Copy copy = copies[index];
    const Variables& batch = *batches[copy.batch];
    std::ranges::copy(batch.weights_, &weights_[copy.first_weight]);
    std::ranges::copy(batch.chances_, &chances_[copy.first_weight]);
    ids[copy.batch].resize(batch.law_count());
    for (const LawId law : id_range(0, batch.law_count())) {
      ids[copy.batch][law] = static_cast<LawId>(copy.first_law + law);
      laws_[copy.first_law + law] = batch.laws_[law];
      laws_[copy.first_law + law].first += copy.first_weight;
    }
  });
  return ids;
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
  if (laws_.size() <= kFewLaws) result.laws_by_hash_ = laws_by_hash_;
  return result;
}

Variables Variables::as_batch() && {
  laws_by_hash_.reset();
  laws_.shrink_to_fit();
  weights_.shrink_to_fit();
  chances_.shrink_to_fit();
  return std::move(*this);
}

std::vector<std::size_t> Variables::law_usage() const {
  std::vector<std::size_t> usage = set_aside_;
  usage.resize(laws_.size());
  law_of_.count_into(usage);
  return usage;
}

bool Variables::weighted() const {
  const auto is_weighted = [&](LawId law) {
    return std::ranges::any_of(law_weights(law), [](double weight) { return bits_of(weight) != bits_of(1); });
  };
  if (std::ranges::none_of(id_range(0, law_count()), is_weighted)) return false;
  for (Variable first = 0; first < size(); first += static_cast<Variable>(run_from(first))) {
    if (is_weighted(law_of(first))) return true;
  }
  return std::ranges::any_of(id_range(0, set_aside_.size()),
                             [&](LawId law) { return set_aside_[law] > 0 && is_weighted(law); });
}

}  // namespace lllcount
