#include "methods/two_tree/slicer.hpp"

#include <algorithm>
#include <numeric>

#include "model/conditioning.hpp"

namespace lllcount {
namespace {

// An event costs a batch about as much as reading one literal in this many single samples.
constexpr std::uint64_t kSamplesPerEvent = 8;
constexpr std::int64_t kValuesPerEvent = 16;  // Skipping this many values in search of a range costs as much again.
constexpr std::int64_t kSpareEvents = 1 << 20;
constexpr std::size_t kMostDrawn = 1024;  // Values and events of a root in each sample. This keeps a stop prompt.

// floor(2^64 * probability), less than 2^64.
std::uint64_t fixed_point(double probability) {
  return probability >= 1 ? ~std::uint64_t{0} : static_cast<std::uint64_t>(probability * 0x1p64);
}

}  // namespace

std::optional<std::uint64_t> Slicer::count(ConstraintId root, std::span<const ConstraintId> neighbours,
                                           std::uint64_t samples, Stream& stream) {
  // Compiling reads every literal, which a single sample seldom needs.
  if (samples == 1) return std::nullopt;
  const bool all_zero = has_alike_values(root, neighbours);
  const bool is_assigned = all_zero || system_.kind(root) == Kind::nogood;
  known_.clear();
  tests_.clear();
  links_.clear();
  for (const Literal literal : system_.scope(root)) {
    known_[known_.insert(literal.variable).first] = {!is_assigned ? kNone : all_zero ? 0 : Value{literal.value}, kNone};
  }
  root_width_ = known_.size();
  room_ = 0;
  const auto events_each = static_cast<std::int64_t>(1 + std::min(samples, kSlicedBatch) / kSamplesPerEvent);
  for (const ConstraintId id : neighbours) {
    if (all_zero || system_.kind(id) == Kind::nogood) {
      add_nogood(id, all_zero);
      continue;
    }
    const auto width = static_cast<std::int64_t>(system_.scope(id).size());
    room_ = std::min(std::max<std::int64_t>(room_, 0) + events_each * width, kSpareEvents);
    if (!add_tallies(id)) return std::nullopt;
  }
  if (!is_assigned && draw_cost(system_, root) + tests_.given_ranges > kMostDrawn) return std::nullopt;
  if (!is_assigned) draw_root(root, samples, stream);
  const SlicedSeed seed{stream(), static_cast<std::uint32_t>(stream())};
  return kernel_(tests_, seed, samples);
}

// If these only forbid equality and tell no values apart, the root's variables may as well all be 0. Each neighbour
// has one of them, and is then violated only by all zeros too.
bool Slicer::has_alike_values(ConstraintId root, std::span<const ConstraintId> neighbours) const {
  const auto is_alike = [&](ConstraintId id) {
    return forbids_only_equality(system_.kind(id)) && problem_.traits[id].told_apart == 0;
  };
  return is_alike(root) && std::ranges::all_of(neighbours, is_alike);
}

inline std::uint32_t Slicer::position_of(Variable variable) {
  const auto [position, is_new] = known_.insert(variable);
  if (is_new) known_[position] = {kNone, kNone};
  return position;
}

// The short way for a constraint with one violating assignment. It adds nothing if the assigned values satisfy it.
void Slicer::add_nogood(ConstraintId id, bool all_zero) {
  const std::size_t first = tests_.events.size();
  for (const Literal literal : system_.scope(id)) {
    const std::uint32_t position = position_of(literal.variable);
    const Value value = all_zero ? 0 : literal.value;
    if (known_[position].value == kNone) {
      tests_.events.push_back(range_of({literal.variable, value, value}, position));
    } else if (known_[position].value != value) {
      return tests_.events.resize(first);
    }
  }
  tests_.close(tests_.events.size() - first);
}

// False if there is no room for them.
bool Slicer::add_tallies(ConstraintId id) {
  if (!write_tallies(system_[id], system_.variables, static_cast<std::size_t>(room_), tallies_)) return false;
  std::size_t from = 0;
  for (const Tallies::Tally tally : tallies_.tallies) {
    const auto events = std::span(tallies_.events).subspan(from, tally.end - from);
    from = tally.end;
    std::uint64_t need = tally.need;
    std::uint64_t open = 0;
    for (const Tallies::Event event : events) {
      const Value assigned = known_[position_of(event.variable)].value;
      open += assigned == kNone ? 1 : 0;
      need -= need > 0 && event.first <= assigned && assigned <= event.last ? 1 : 0;
    }
    if (need > open) continue;
    for (const Tallies::Event event : need == 0 ? events.first(0) : events) {
      const std::uint32_t position = position_of(event.variable);
      if (known_[position].value != kNone) continue;
      tests_.events.push_back(range_of(event, position));
      room_ -= 1 + static_cast<std::int64_t>(event.last) / kValuesPerEvent;
      if (room_ < 0) return false;
    }
    tests_.close(need);
  }
  return true;
}

std::uint32_t Slicer::range_of(Tallies::Event event, std::uint32_t position) {
  for (std::uint32_t range = known_[position].range; range != kNone; range = links_[range].next) {
    if (links_[range].first == event.first && links_[range].last == event.last) return range;
  }
  if (position < root_width_) {
    tests_.ranges.push_back({SlicedTests::kGiven, tests_.given_ranges++, 0});
  } else {
    const std::span<const double> probabilities = system_.variables.probabilities(event.variable);
    poll_.add(event.last);
    const double before = std::accumulate(probabilities.begin(), probabilities.begin() + event.first, 0.0);
    const std::uint64_t from = fixed_point(before);
    const double after =
        event.last + 1 == probabilities.size()
            ? 1
            : std::accumulate(probabilities.begin() + event.first, probabilities.begin() + event.last + 1, before);
    const std::uint64_t through = after >= 1 ? fixed_point(1) : std::max(fixed_point(after), from + 1) - 1;
    tests_.ranges.push_back({position, from, through});
  }
  links_.push_back({event.first, event.last, known_[position].range});
  return known_[position].range = static_cast<std::uint32_t>(links_.size() - 1);
}

// A root with many violating assignments draws one for each sample, and gives the tests its events as bits.
void Slicer::draw_root(ConstraintId root, std::uint64_t samples, Stream& stream) {
  const std::size_t words = SlicedTests::words_for(samples);
  tests_.given.assign(tests_.given_ranges * words, 0);
  sampler_.prepare(system_[root], system_.variables, poll_);
  values_.resize(root_width_);
  for (std::uint64_t sample = 0; sample < samples; ++sample) {
    sampler_.draw(stream, values_, poll_);
    for (std::uint32_t position = 0; position < root_width_; ++position) {
      for (std::uint32_t range = known_[position].range; range != kNone; range = links_[range].next) {
        const bool happens = links_[range].first <= values_[position] && values_[position] <= links_[range].last;
        tests_.given[tests_.ranges[range].from * words + sample / 64] |= std::uint64_t{happens ? 1U : 0U}
                                                                         << sample % 64;
      }
    }
  }
}

}  // namespace lllcount
