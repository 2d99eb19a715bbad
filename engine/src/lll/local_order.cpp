#include "lll/order.hpp"

#include <utility>
#include <vector>

#include "runtime/stop_poll.hpp"

namespace lllcount {

// Each component is searched twice, the second time from the last constraint that the first search finds.
Buffer<ConstraintId> local_order(const Links& links, const Runtime& runtime) {
  Buffer<ConstraintId> order(links.size() + 1);
  std::vector<std::uint8_t> searches(links.size());  // How many have found it.
  StopPoll poll(runtime);
  const auto search = [&](ConstraintId start, std::size_t place) {
    const std::uint8_t mark = ++searches[start];
    order[place] = start;
    std::size_t end = place + 1;
    for (std::size_t fetched = end; place < end; ++place) {
      const std::size_t known = end;
      for (const ConstraintId next : links[order[place]]) {
        order[end] = next;
        end += std::exchange(searches[next], mark) == mark ? 0U : 1U;
      }
      for (const std::size_t found : id_range(known, end)) links.prefetch_start(order[found]);
      // A row takes two reads, and each gets half of the time that it waits in the queue.
      for (; fetched < std::min((place + end + 1) / 2, place + 16); ++fetched) links.prefetch_row(order[fetched]);
      poll.add(8);
    }
    return end;
  };
  std::size_t size = 0;
  for (const ConstraintId id : id_range(0, links.size())) {
    if (searches[id] == 0) size = search(order[search(id, size) - 1], size);
  }
  assert(size == links.size());
  order.pop_back();
  return order;
}

}  // namespace lllcount
