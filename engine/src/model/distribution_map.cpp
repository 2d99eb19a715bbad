#include "model/distribution_map.hpp"

#include <algorithm>

namespace lllcount {

DistributionMap::DistributionMap(Buffer<DistributionId> distributions)
    : size_(distributions.size()), common_(distributions.empty() ? 0 : distributions.front()) {
  if (std::ranges::all_of(distributions, [&](DistributionId distribution) { return distribution == common_; })) return;
  entries_ = std::move(distributions);
  for (std::uint32_t start = 0; start < size_; start += kPage) starts_.push_back(start);
  is_shared_.resize(starts_.size());
}

std::uint32_t DistributionMap::new_page(DistributionId distribution) {
  entries_.resize(entries_.size() + kPage, distribution);
  return static_cast<std::uint32_t>(entries_.size() - kPage);
}

// As many as it takes to hold `size` variables in all.
void DistributionMap::add_shared_pages(std::size_t size, DistributionId distribution) {
  if (starts_.size() == pages_for(size)) return;
  if (!shared_starts_.contains(distribution)) shared_starts_.emplace(distribution, new_page(distribution));
  is_shared_.resize(pages_for(size), true);
  starts_.resize(pages_for(size), shared_starts_.at(distribution));
}

void DistributionMap::append(std::size_t count, DistributionId distribution) {
  if (size_ == 0) common_ = distribution;
  const std::size_t end = size_ + count;
  if (count > 0 && !(is_uniform() && distribution == common_)) {
    entries_.resize(pages_for(entries_.size()) * kPage, common_);  // An array that was taken over ends within a page.
    add_shared_pages(size_, common_);
    for (std::size_t next = size_; next < end && next % kPage != 0; ++next)
      set(static_cast<Variable>(next), distribution);
    add_shared_pages(end, distribution);
  }
  size_ = end;
}

void DistributionMap::set(Variable variable, DistributionId distribution) {
  const DistributionId old_distribution = (*this)[variable];
  if (distribution == old_distribution) return;
  add_shared_pages(size_, common_);
  const std::size_t page = variable / kPage;
  if (is_shared_[page]) starts_[page] = new_page(old_distribution);
  is_shared_[page] = false;
  entries_[starts_[page] + variable % kPage] = distribution;
}

std::size_t DistributionMap::run_from(Variable first) const {
  if (is_uniform()) return size_ - first;
  const std::span<const DistributionId> rest(&entries_[starts_[first / kPage] + first % kPage],
                                             std::min<std::size_t>(kPage - first % kPage, size_ - first));
  if (is_shared_[first / kPage]) return rest.size();
  return static_cast<std::size_t>(
      std::ranges::find_if(rest, [&](DistributionId distribution) { return distribution != rest[0]; }) - rest.begin());
}

void DistributionMap::count_into(std::span<std::size_t> usage) const {
  if (is_uniform() && size_ > 0) usage[common_] += size_;
  for (std::size_t page = 0; page < starts_.size(); ++page) {
    const std::span<const DistributionId> distributions(&entries_[starts_[page]],
                                                        std::min<std::size_t>(kPage, size_ - page * kPage));
    if (is_shared_[page]) {
      usage[distributions.front()] += distributions.size();
    } else {
      for (const DistributionId distribution : distributions) ++usage[distribution];
    }
  }
}

}  // namespace lllcount
