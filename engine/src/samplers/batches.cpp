#include "samplers/batches.hpp"

#include <boost/random/uniform_int_distribution.hpp>
#include <numeric>

#include "bitslice/pacer.hpp"
#include "model/kinds.hpp"
#include "model/kinds/probabilities.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "samplers/batches.cpp"
#include "base/targets.hpp"
// Once for each instruction set:
#include "bitslice/annealing/clause_chain-inl.hpp"
#include "bitslice/annealing/general_chain-inl.hpp"
#include "bitslice/tester-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::samplers::HWY_NAMESPACE {
namespace {

using namespace annealing::HWY_NAMESPACE;

// Collects sample batches by their word, so that their order does not show how many words a vector has.
class Harvest {
 public:
  explicit Harvest(const bitslice::Network& network) : network_(network) {}

  template <bool kPartial>
  void keep(const Assignments<kPartial>& state, Bits kept, std::size_t first_word) {
    if (is_empty(kept)) return;
    const Words lanes = to_words(kept);
    std::array<std::uint64_t*, kVectorWords> targets{};
    for (std::size_t word = 0; word < kVectorWords; ++word) {
      if (lanes[word] == 0) continue;
      by_word_[first_word + word].push_back({lanes[word], Buffer<std::uint64_t>(network_.plane_count())});
      targets[word] = by_word_[first_word + word].back().words.data();
    }
    for (const Variable variable : id_range(0, network_.variable_count())) {
      const Bits flip = all_if(network_.is_swapped(variable) ? 1 : 0);
      for (std::size_t plane = 0; plane < state.plane_count(variable); ++plane) {
        const Words words = to_words(state.planes(variable)[plane] ^ flip);
        for (std::size_t word = 0; word < kVectorWords; ++word) {
          if (targets[word] != nullptr) *targets[word]++ = words[word];
        }
      }
    }
  }

  SampleBatches take() {
    SampleBatches all;
    for (SampleBatches& sample_batches : by_word_) std::ranges::move(sample_batches, std::back_inserter(all));
    return all;
  }

 private:
  const bitslice::Network& network_;
  std::array<SampleBatches, bitslice::kWords> by_word_;
};

// The past of one batch is cut into ages: the latest two have the start's sweeps, and each earlier one twice as many as
// the next. An age has the same choices however often it is run.
void couple(const bitslice::Network& network, const annealing::Start& start, const bitslice::Key& key,
            std::size_t batch, std::size_t word, Harvest& harvest, const Runtime& runtime) {
  constexpr std::size_t kMostAges = 64;
  LaneCounter unused(0);
  for (std::size_t ages = 1;; ++ages) {
    Assignments<true> state(network, runtime);
    GeneralChain<true> chain(network, state);
    for (std::size_t age = ages; age-- > 0;) {
      Choices choices(key, word, Choices::kCoupling * (batch * kMostAges + age));
      for (std::size_t left = start.sweeps << (std::max<std::size_t>(age, 1) - 1); left > 0; --left) {
        chain.sweep(annealing::floor_of(start.stage), choices, unused);
      }
    }
    if (!is_empty(state.uncoalesced())) continue;
    return harvest.keep(state, hn::Not(state.surely_failing()), word);
  }
}

template <class Chain>
void go_down(Chain&& chain, std::size_t sweeps_per_temperature, std::size_t constraints, Choices& choices,
             const Runtime& runtime) {
  LaneCounter violations(constraints);
  LaneCounter::Counts unused;
  for (std::size_t stage = annealing::kStages; stage-- > 0;) {
    // Temperature 0 gets more, since a lane is lost if it violates anything at the end.
    for (std::size_t left = (stage == 0 ? 4 : 1) * sweeps_per_temperature; left > 0; --left) {
      chain.sweep(annealing::floor_of(stage), choices, violations);
      violations.take(unused);
      runtime.check_stop();
    }
  }
}

}  // namespace

SampleBatches draw_by_rejection(const bitslice::Network& network, bool fails, std::uint64_t batches,
                                const bitslice::Key& key, const Runtime& runtime) {
  bitslice::Pacer pacer(runtime);
  Harvest harvest(network);
  for (std::size_t word = 0; word < bitslice::kWords; word += kVectorWords) {
    Tester tester(network, key, word, runtime);
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
      tester.draw();
      harvest.keep(tester.state(), tester.solutions() ^ all_if(fails ? 1 : 0), word);
      pacer.add(network.size());
    }
  }
  return harvest.take();
}

SampleBatches draw_by_karp_luby(const bitslice::Network& network, std::span<const ExtendedFloat> running_mass,
                                std::uint64_t batches, const bitslice::Key& key, const Runtime& runtime) {
  Harvest harvest(network);
  draw_planted(network, running_mass, batches, key, runtime, [&](const Planted& planted) HWY_ATTR {
    Words kept{};
    for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
      const std::int32_t violated = planted.violations[LaneCounter::place_of(lane)];
      const bool is_kept =
          boost::random::uniform_int_distribution<std::int32_t>(1, violated)(planted.streams[lane / 64]) == 1;
      kept[lane / 64] |= std::uint64_t{is_kept} << (lane % 64);
    }
    harvest.keep(planted.state, to_bits(kept), planted.first_word);
  });
  return harvest.take();
}

SampleBatches draw_by_coupling(const bitslice::Network& network, const annealing::Start& start, std::uint64_t batches,
                               const bitslice::Key& key, const Runtime& runtime) {
  Harvest harvest(network);
  for (std::size_t word = 0; word < bitslice::kWords; word += kVectorWords) {
    for (std::uint64_t batch = 0; batch < batches; ++batch) couple(network, start, key, batch, word, harvest, runtime);
  }
  return harvest.take();
}

SampleBatches draw_by_annealing(const annealing::Terrain& terrain, std::size_t sweeps_per_temperature,
                                std::uint64_t batches, const bitslice::Key& key, const Runtime& runtime) {
  const bitslice::Network& network = terrain.network;
  Harvest harvest(network);
  for (std::size_t word = 0; word < bitslice::kWords; word += kVectorWords) {
    Choices choices(key, word);
    Assignments<false> state(network, runtime);
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
      state.draw_all(choices.proposals);
      if (terrain.wiring) {
        go_down(ClauseChain(network, *terrain.wiring, state), sweeps_per_temperature, network.size(), choices, runtime);
      } else {
        go_down(GeneralChain<false>(network, state), sweeps_per_temperature, network.size(), choices, runtime);
      }
      harvest.keep(state, hn::Not(state.surely_failing()), word);
    }
  }
  return harvest.take();
}

}  // namespace lllcount::samplers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lllcount::samplers {

Batches::Batches(std::shared_ptr<const bitslice::Network> network, const Runtime& runtime, InstructionSet set)
    : network_(std::move(network)), running_mass_(network_->size()), runtime_(runtime), set_(set) {
  std::partial_sum(network_->probabilities().begin(), network_->probabilities().end(), running_mass_.begin());
}

SampleBatches Batches::reject(bool fails, std::uint64_t batches, const bitslice::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_by_rejection)(*network_, fails, batches, key, runtime_);
}

SampleBatches Batches::cover(std::uint64_t batches, const bitslice::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_by_karp_luby)(*network_, running_mass_, batches, key, runtime_);
}

SampleBatches Batches::coalesce(const annealing::Start& start, std::uint64_t batches, const bitslice::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_by_coupling)(*network_, start, batches, key, runtime_);
}

SampleBatches Batches::anneal(std::size_t sweeps_per_temperature, std::uint64_t batches,
                              const bitslice::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_by_annealing)(terrain_, sweeps_per_temperature, batches, key, runtime_);
}

}  // namespace lllcount::samplers
#endif
