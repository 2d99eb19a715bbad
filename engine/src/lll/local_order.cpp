#include "lll/order.hpp"

#include <utility>
#include <vector>

#include "runtime/stop_poll.hpp"

namespace lllcount {

// Each component is searched twice, the second time from the last constraint that the first search finds.
Buffer<ConstraintId> local_order(const Links& links, const Runtime& runtime) {
  Buffer<ConstraintId> order(links.size());
  std::vector<std::uint8_t> searches(links.size());  // How many have found it.
  StopPoll poll(runtime);
  const auto search = [&](ConstraintId start, std::size_t place) {
    const std::uint8_t mark = ++searches[start];
    order[place] = start;
    std::size_t end = place + 1;
    for (; place < end; ++place) {
      for (const ConstraintId next : links[order[place]]) {
        if (std::exchange(searches[next], mark) == mark) continue;
        order[end++] = next;
        links.prefetch_start(next);
      }
      if (place + 2 < end) links.prefetch_row(order[place + 2]);
      poll.add(8);
    }
    return end;
  };
  std::size_t size = 0;
  for (const ConstraintId id : id_range(0, links.size())) {
    if (searches[id] == 0) size = search(order[search(id, size) - 1], size);
  }
  assert(size == links.size());
  return order;
}

}  // namespace lllcount
