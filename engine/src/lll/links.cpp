#include "lll/links.hpp"

#include <algorithm>
#include <cstring>

namespace lllcount {

// The lists end to end. Their lengths cannot be predicted, so short ones are copied with what follows them.
std::span<const Occurrence> Linker::gather(ConstraintId id) {
  constexpr std::size_t kLongList = 32;
  std::size_t size = 0;
  for (const Literal& literal : indexed_.system().scope(id)) {
    std::span<const Occurrence> list = indexed_.occurrences().shared(literal.variable);
    if (gathered_.size() < size + kLongList) gathered_.resize(2 * (size + kLongList));
    if (list.size() <= Occurrences::kReadable) {
      std::memcpy(&gathered_[size], list.data(), Occurrences::kReadable * sizeof(Occurrence));
    } else {
      if (list.size() > kLongList) {  // Its members form a chain, which takes linear time to follow.
        const auto own = std::ranges::partition_point(list, [&](Occurrence at) { return at.constraint < id; });
        list = {own - (own != list.begin() ? 1 : 0), own + (own + 1 != list.end() ? 2 : 1)};
      }
      std::ranges::copy(list, &gathered_[size]);
    }
    size += list.size();
  }
  return std::span(gathered_).first(size);
}

std::size_t Linker::link(ConstraintId id) {
  const std::span<const Occurrence> gathered = gather(id);
  if (found_.size() < size_ + gathered.size()) found_.resize(2 * (size_ + gathered.size()));
  const std::uint64_t own = (std::uint64_t{id} + 1) << 32U;
  recent_[id % recent_.size()] = own | id;
  ConstraintId* end = found_.data() + size_;
  for (const Occurrence& at : gathered) {
    const std::uint64_t pair = own | at.constraint;
    *end = at.constraint;
    end += std::exchange(recent_[at.constraint % recent_.size()], pair) != pair ? 1 : 0;
  }
  return size_ = static_cast<std::size_t>(end - found_.data());
}

}  // namespace lllcount
