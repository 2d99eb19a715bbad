#include "model/law_map.hpp"

#include <algorithm>

namespace lllcount {

LawMap::LawMap(Buffer<LawId> laws) : size_(laws.size()), common_(laws.empty() ? 0 : laws.front()) {
  if (std::ranges::all_of(laws, [&](LawId law) { return law == common_; })) return;
  entries_ = std::move(laws);
  for (std::uint32_t start = 0; start < size_; start += kPage) starts_.push_back(start);
  is_shared_.resize(starts_.size());
}

std::uint32_t LawMap::new_page(LawId law) {
  entries_.resize(entries_.size() + kPage, law);
  return static_cast<std::uint32_t>(entries_.size() - kPage);
}

// As many as it takes to hold `size` variables in all.
void LawMap::add_shared_pages(std::size_t size, LawId law) {
  if (starts_.size() == pages_for(size)) return;
  if (!shared_starts_.contains(law)) shared_starts_.emplace(law, new_page(law));
  is_shared_.resize(pages_for(size), true);
  starts_.resize(pages_for(size), shared_starts_.at(law));
}

void LawMap::append(std::size_t count, LawId law) {
  if (size_ == 0) common_ = law;
  const std::size_t end = size_ + count;
  if (count > 0 && !(is_uniform() && law == common_)) {
    entries_.resize(pages_for(entries_.size()) * kPage, common_);  // An array that was taken over ends within a page.
    add_shared_pages(size_, common_);
    for (std::size_t next = size_; next < end && next % kPage != 0; ++next) set(static_cast<Variable>(next), law);
    add_shared_pages(end, law);
  }
  size_ = end;
}

void LawMap::set(Variable variable, LawId law) {
  const LawId old_law = (*this)[variable];
  if (law == old_law) return;
  add_shared_pages(size_, common_);
  const std::size_t page = variable / kPage;
  if (is_shared_[page]) starts_[page] = new_page(old_law);
  is_shared_[page] = false;
  entries_[starts_[page] + variable % kPage] = law;
}

std::size_t LawMap::run_from(Variable first) const {
  if (is_uniform()) return size_ - first;
  const std::span<const LawId> rest(&entries_[starts_[first / kPage] + first % kPage],
                                    std::min<std::size_t>(kPage - first % kPage, size_ - first));
  if (is_shared_[first / kPage]) return rest.size();
  return static_cast<std::size_t>(std::ranges::find_if(rest, [&](LawId law) { return law != rest[0]; }) - rest.begin());
}

void LawMap::count_into(std::span<std::size_t> usage) const {
  if (is_uniform() && size_ > 0) usage[common_] += size_;
  for (std::size_t page = 0; page < starts_.size(); ++page) {
    const std::span<const LawId> laws(&entries_[starts_[page]], std::min<std::size_t>(kPage, size_ - page * kPage));
    if (is_shared_[page]) {
      usage[laws.front()] += laws.size();
    } else {
      for (const LawId law : laws) ++usage[law];
    }
  }
}

}  // namespace lllcount
