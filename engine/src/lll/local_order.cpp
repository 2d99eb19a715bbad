// One search along a line would wait for each read in turn. So only the small graph of the regions is searched as a
// whole. That order is cut into reaches, and tasks search each reach from where it meets the earlier ones.
#include "lll/order.hpp"

#include <algorithm>
#include <tuple>

#include "lll/regions.hpp"
#include "lll/tuning.hpp"

namespace lllcount {
namespace {

// Each component breadth first, from the last region that a first search of it finds.
std::vector<RegionId> regions_in_line(std::span<const Region> regions) {
  std::vector<RegionId> line(regions.size());
  std::vector<std::uint8_t> searches(regions.size());  // How many have found it.
  const auto search = [&](RegionId start, std::size_t place) {
    const std::uint8_t mark = ++searches[start];
    line[place] = start;
    std::size_t end = place + 1;
    for (; place < end; ++place) {
      for (const RegionId next : regions[line[place]].neighbours()) {
        if (std::exchange(searches[next], mark) != mark) line[end++] = next;
      }
    }
    return end;
  };
  std::size_t size = 0;
  for (const RegionId region : id_range(0, regions.size())) {
    if (searches[region] == 0) size = search(line[search(region, size) - 1], size);
  }
  return line;
}

// The constraints region by region.
struct Layout {
  Buffer<ConstraintId> order;
  Buffer<std::uint32_t> places;        // In that order.
  std::vector<std::uint32_t> reaches;  // Where each begins, and the last ends.
};

// The order is ragged along the borders between two reaches, so each ends where the fewest of those are cut.
class Cutter {
 public:
  // After the constraint at `end`, so many borders lie between the regions so far and the others.
  void offer(std::uint32_t end, std::size_t borders) {
    using tuning::order::kReach;
    if (end - cuts_.back() < kReach) return;
    if (borders < fewest_) std::tie(best_, fewest_) = std::pair(end, borders);
    if (fewest_ > 1 && end - cuts_.back() < kReach + kReach / 2) return;
    cuts_.push_back(best_);
    fewest_ = kNone;
  }

  std::vector<std::uint32_t> finish(std::uint32_t end) && {
    if (cuts_.back() < end) cuts_.push_back(end);
    return std::move(cuts_);
  }

 private:
  static constexpr std::size_t kNone = ~std::size_t{0};

  std::vector<std::uint32_t> cuts_{0};
  std::uint32_t best_ = 0;
  std::size_t fewest_ = kNone;
};

Layout lay_out(Regions grown, std::size_t size, Runtime& runtime) {
  constexpr std::uint32_t kUnplaced = ~std::uint32_t{0};
  std::vector<std::uint32_t> cursors(grown.regions.size(), kUnplaced);
  Cutter cutter;
  std::uint32_t end = 0;
  std::size_t borders = 0;
  for (const RegionId id : regions_in_line(grown.regions)) {
    const Region& region = grown.regions[id];
    for (const RegionId other : region.neighbours()) cursors[other] == kUnplaced ? ++borders : --borders;
    cursors[id] = std::exchange(end, end + region.size);
    cutter.offer(end, borders);
  }
  Layout layout{Buffer<ConstraintId>(size), Buffer<std::uint32_t>(size), std::move(cutter).finish(end)};
  runtime.for_each(grown.patches.size(), [&](std::size_t index) {
    const Patch patch = std::move(grown.patches[index]);
    for (const auto [id, region] : patch.members) layout.order[layout.places[id] = cursors[region]++] = id;
  });
  return layout;
}

// The links within one reach, whose members are numbered from 0.
struct Reach {
  Buffer<std::uint32_t> starts;
  Buffer<std::uint32_t> links;
  std::vector<std::uint32_t> entrances;  // The members with a link to an earlier reach.
};

Reach reach_of(std::span<const ConstraintId> members, std::uint32_t first, const Links& links, const Layout& layout) {
  Reach reach{Buffer<std::uint32_t>(members.size() + 1), {}, {}};
  reach.starts[0] = 0;
  for (std::size_t member = 0; member < members.size(); ++member) {
    links.prefetch_from(members, member);
    const std::span<const ConstraintId> row = links[members[member]];
    reach.links.insert(reach.links.end(), row.begin(), row.end());
    reach.starts[member + 1] = static_cast<std::uint32_t>(reach.links.size());
  }
  for (std::size_t at = 0; at < reach.links.size(); ++at) {
    const std::uint32_t place = layout.places[reach.links[at]];
    reach.links[at] = std::min(place - first, static_cast<std::uint32_t>(members.size()));
    if (place >= first) continue;
    const auto member = std::ranges::upper_bound(reach.starts, at) - reach.starts.begin() - 1;
    if (reach.entrances.empty() || reach.entrances.back() != member) {
      reach.entrances.push_back(static_cast<std::uint32_t>(member));
    }
  }
  return reach;
}

void search_reach(std::span<ConstraintId> members, const Reach& reach) {
  const std::size_t size = members.size();
  std::vector<std::uint8_t> is_found(size + 1);
  is_found[size] = 1;  // Stands for all that lie outside.
  Buffer<std::uint32_t> queue(size + 1);
  std::size_t end = 0;
  const auto find = [&](std::uint32_t member) {
    queue[end] = member;
    end += 1U - std::exchange(is_found[member], 1);
  };
  auto entrance = reach.entrances.begin();
  for (std::uint32_t head = 0, unfound = 0; head < size; ++head) {
    while (head == end) find(entrance != reach.entrances.end() ? *entrance++ : unfound++);
    for (const std::uint32_t at : id_range(reach.starts[queue[head]], reach.starts[queue[head] + 1])) {
      find(reach.links[at]);
    }
    queue[head] = members[queue[head]];
  }
  std::copy_n(queue.begin(), size, members.begin());
}

}  // namespace

Buffer<ConstraintId> local_order(const Links& links, Runtime& runtime) {
  Layout layout = lay_out(grow_regions(links, runtime), links.size(), runtime);
  runtime.for_each(layout.reaches.size() - 1, [&](std::size_t index) {
    const std::uint32_t first = layout.reaches[index];
    const std::span<ConstraintId> members = std::span(layout.order).subspan(first, layout.reaches[index + 1] - first);
    search_reach(members, reach_of(members, first, links, layout));
  });
  return std::move(layout.order);
}

}  // namespace lllcount
