#include "lll/regions.hpp"

#include <algorithm>
#include <atomic>
#include <memory>

#include "lll/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::order;
using Member = Patch::Member;

// A constraint's distance from a seed, and then that seed's region. Tasks settle on the least by an atomic minimum, so
// the result is the same on any number of threads.
using Claim = std::uint64_t;
constexpr Claim kUnclaimed = ~Claim{0};

Claim claim_of(std::uint32_t distance, RegionId region) { return Claim{distance} << 32U | region; }

// Grows one patch, a level at a time.
class Grower {
 public:
  Grower(const Links& links, std::span<Claim> claims, std::span<const ConstraintId> seeds, RegionId first)
      : links_(links), claims_(claims), first_(first), count_(seeds.size()) {
    for (const ConstraintId id : seeds) {
      claims[id] = claim_of(0, first);
      wanted_.push_back({id, first++});
    }
  }

  // Takes what it has won at this distance, and claims the neighbours of that. False if there is nothing to claim.
  bool advance(std::uint32_t distance) {
    level_.clear();
    for (const Member member : wanted_) {
      const auto owner = static_cast<RegionId>(claim(member.id).load(std::memory_order_relaxed));
      owner == member.region ? level_.push_back(member) : note_border(member.region, owner);
    }
    patch_.members.insert(patch_.members.end(), level_.begin(), level_.end());
    list_links();
    std::size_t kept = 0;
    for (const Member member : wanted_) {
      const Claim own = claim_of(distance + 1, member.region);
      Claim seen = claim(member.id).load(std::memory_order_relaxed);
      const bool is_open = seen >= claim_of(distance + 1, 0);
      if (!is_open && static_cast<RegionId>(seen) != member.region) {
        note_border(member.region, static_cast<RegionId>(seen));
      }
      wanted_[kept] = member;
      kept += is_open && seen != own ? 1 : 0;
      while (own < seen && !claim(member.id).compare_exchange_weak(seen, own, std::memory_order_relaxed)) {
      }
    }
    wanted_.resize(kept);
    return kept > 0;
  }

  Patch finish(std::span<Region> regions) && {
    std::ranges::sort(borders_);
    borders_.erase(std::unique(borders_.begin(), borders_.end()), borders_.end());
    patch_.neighbours.reserve(borders_.size());
    auto border = borders_.begin();
    for (const RegionId id : id_range(first_, first_ + count_)) {
      const RegionId* first = std::to_address(patch_.neighbours.end());
      std::uint32_t degree = 0;
      for (; border != borders_.end() && border->first == id; ++border, ++degree) {
        patch_.neighbours.push_back(border->second);
      }
      regions[id] = {0, degree, first};
    }
    for (const Member member : patch_.members) ++regions[member.region].size;
    return std::move(patch_);
  }

 private:
  std::atomic_ref<Claim> claim(ConstraintId id) { return std::atomic_ref(claims_[id]); }

  void note_border(RegionId own, RegionId other) {
    if (borders_.empty() || borders_.back() != std::pair(own, other)) borders_.emplace_back(own, other);
  }

  // Three loops, so that the reads of each overlap.
  void list_links() {
    for (const Member member : level_) links_.prefetch_start(member.id);
    std::size_t count = 0;
    for (const Member member : level_) {
      links_.prefetch_row(member.id);
      count += links_[member.id].size();
    }
    wanted_.resize(count);
    Member* next = wanted_.data();
    for (const Member member : level_) {
      for (const ConstraintId id : links_[member.id]) {
        prefetch(&claims_[id]);
        *next++ = {id, member.region};
      }
    }
  }

  const Links& links_;
  std::span<Claim> claims_;
  RegionId first_;
  std::size_t count_;
  Patch patch_;
  std::vector<Member> level_;
  Buffer<Member> wanted_;
  std::vector<std::pair<RegionId, RegionId>> borders_;
};

// Adds the regions of the seeds' components, and returns the number of their constraints.
std::size_t grow_from(std::span<const ConstraintId> seeds, const Links& links, std::span<Claim> claims, Regions& grown,
                      Runtime& runtime) {
  const std::size_t first_region = grown.regions.size();
  const std::size_t first_patch = grown.patches.size();
  const Blocks blocks(seeds.size(),
                      std::max(kRegionsPerTask, seeds.size() * kRegionsPerTask * kRegionSize / links.size()));
  grown.regions.resize(first_region + seeds.size());
  grown.patches.resize(first_patch + blocks.count());
  std::vector<std::unique_ptr<Grower>> growers = runtime.map(blocks, [&](const Block& block) {
    return std::make_unique<Grower>(links, claims, seeds.subspan(block.first, block.last - block.first),
                                    static_cast<RegionId>(first_region + block.first));
  });
  std::vector<Grower*> growing(growers.size());
  std::ranges::transform(growers, growing.begin(), [](const auto& grower) { return grower.get(); });
  for (std::uint32_t distance = 0; !growing.empty(); ++distance) {
    runtime.for_each(growing.size(), [&](std::size_t index) {
      if (!growing[index]->advance(distance)) growing[index] = nullptr;
    });
    std::erase(growing, nullptr);
  }
  runtime.for_each(growers.size(), [&](std::size_t index) {
    grown.patches[first_patch + index] = std::move(*std::exchange(growers[index], nullptr)).finish(grown.regions);
  });
  std::size_t members = 0;
  for (const Patch& patch : grown.patches | std::views::drop(static_cast<std::ptrdiff_t>(first_patch)))
    members += patch.members.size();
  return members;
}

// The unclaimed constraints that come before all their links. Each component that is left has one.
std::vector<ConstraintId> further_seeds(const Links& links, std::span<const Claim> claims, Runtime& runtime) {
  const auto found = runtime.map(Blocks(links.size()), [&](const Block& block) {
    std::vector<ConstraintId> seeds;
    for (const ConstraintId id : block.ids()) {
      const auto is_earlier = [id](ConstraintId link) { return link < id; };
      if (claims[id] == kUnclaimed && std::ranges::none_of(links[id], is_earlier)) seeds.push_back(id);
    }
    return seeds;
  });
  std::vector<ConstraintId> seeds;
  for (const std::vector<ConstraintId>& some : found) seeds.insert(seeds.end(), some.begin(), some.end());
  return seeds;
}

}  // namespace

Regions grow_regions(const Links& links, Runtime& runtime) {
  Regions grown;
  if (links.size() == 0) return grown;
  Buffer<Claim> claims(links.size());
  runtime.for_each(Blocks(claims.size(), 1U << 14U), [&](const Block& block) {
    std::fill(claims.data() + block.first, claims.data() + block.last, kUnclaimed);
  });
  std::vector<ConstraintId> seeds;
  for (std::size_t id = 0; id < links.size(); id += kRegionSize) seeds.push_back(static_cast<ConstraintId>(id));
  if (grow_from(seeds, links, claims, grown, runtime) < links.size()) {
    grow_from(further_seeds(links, claims, runtime), links, claims, grown, runtime);
  }
  return grown;
}

}  // namespace lllcount
