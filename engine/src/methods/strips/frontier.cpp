#include "methods/strips/frontier.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <vector>

#include "methods/strips/tuning.hpp"

namespace lllcount::strips {
namespace {

using namespace tuning::strips;

// A set of open nogoods, each of which has one of the bits.
using Mask = std::uint64_t;

// Some values of a variable.
struct Branch {
  Mask satisfied;
  double probability;
};

// The probability of each state, together with all closed nogoods holding. A state may be listed more than once.
class Frontier {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] ExtendedFloat failed() const { return failed_; }
  [[nodiscard]] ExtendedFloat held() const { return scale_ * total(); }
  // If so, the probabilities have lost their precision.
  [[nodiscard]] bool has_underflowed() const { return has_underflowed_; }

  // Assigns a variable, and then closes the nogoods `due`.
  void advance(std::span<const Branch> branches, Mask due) {
    if (next_.size() < size_ * branches.size()) next_.resize(2 * size_ * branches.size());
    State* const next = next_.data();
    std::fill_n(next, size_ * branches.size(), State{});
    const std::uint32_t turn = ++turn_;
    std::uint32_t count = 0;
    double failed = 0;
    double least = 1;
    for (const Branch branch : branches) {
      for (const State state : std::span(states_).first(size_)) {
        const double probability = state.probability * branch.probability;
        least = std::min(least, probability);
        if ((~(state.satisfied | branch.satisfied) & due) != 0) {
          failed += probability;
          continue;
        }
        const Mask satisfied = (state.satisfied | branch.satisfied) & ~due;
        Hint& hint = hints_[satisfied * 0x9E3779B97F4A7C15U >> (64U - kHintBits)];
        // In arithmetic, since a branch on this could not be predicted.
        const std::uint32_t is_new = ((hint.satisfied ^ satisfied) | (hint.turn ^ turn)) != 0 ? 1 : 0;
        const std::uint32_t place = hint.place + ((count - hint.place) & (0U - is_new));
        hint = {satisfied, place, turn};
        next[place] = {satisfied, next[place].probability + probability};
        count += is_new;
      }
    }
    failed_ += scale_ * failed;
    size_ = count;
    std::swap(states_, next_);
    has_underflowed_ |= least <= std::numeric_limits<double>::min();
    if (least < 0x1p-256 && !has_underflowed_) rescale();
  }

 private:
  static constexpr unsigned kHintBits = 10;

  struct State {
    Mask satisfied;
    double probability;
  };

  // Where a state was last put.
  struct Hint {
    Mask satisfied;
    std::uint32_t place;
    std::uint32_t turn;
  };

  [[nodiscard]] double total() const {
    double sum = 0;
    for (const State& state : std::span(states_).first(size_)) sum += state.probability;
    return sum;
  }

  // By a power of two, which is exact.
  void rescale() {
    if (size_ == 0) return;
    const double factor = std::ldexp(1.0, -std::min(std::ilogb(total()), 0));
    for (State& state : std::span(states_).first(size_)) state.probability *= factor;
    scale_ = scale_ / factor;
  }

  Buffer<State> states_{{0, 1}};
  Buffer<State> next_;
  std::size_t size_ = 1;
  ExtendedFloat scale_ = 1;  // Of the states' probabilities.
  ExtendedFloat failed_;
  bool has_underflowed_ = false;
  std::uint32_t turn_ = 0;
  std::array<Hint, 1U << kHintBits> hints_{};  // By the hash of the state.
};

class Walk {
 public:
  Walk(const Indexed& indexed, std::span<const ConstraintId> ids)
      : indexed_(indexed), first_(ids.front()), bits_(ids.back() - first_ + 2, kAbsent) {
    for (const ConstraintId id : ids) bits_[id - first_] = kWaiting;
  }

  // False if the frontier cannot hold what is open.
  bool take(ConstraintId id) {
    const std::span<const Literal> newcomers = newcomers_of(id);
    if (newcomers.empty()) due_ |= mask_of(id);  // It is closed with the next variable.
    for (const Literal& literal : newcomers) {
      list_branches(literal.variable);
      if (&literal == &newcomers.back()) due_ |= mask_of(id);
      advance();
    }
    return is_sound();
  }

  std::optional<ExactProbability> finish() {
    branches_ = {{0, 1}};
    advance();
    if (!is_sound()) return std::nullopt;
    return ExactProbability{frontier_.held(), frontier_.failed(), 1.001 * roundoffs_};
  }

  [[nodiscard]] double steps() const { return kStepsPerUpdate * static_cast<double>(updates_); }

 private:
  // What `bits_` has for a constraint that has no bit.
  static constexpr std::uint8_t kWaiting = 64;
  static constexpr std::uint8_t kAbsent = 65;

  [[nodiscard]] bool is_sound() const { return !is_crowded_ && !frontier_.has_underflowed(); }

  std::uint8_t& bit_of(ConstraintId id) { return bits_[std::min<std::size_t>(id - first_, bits_.size() - 1)]; }

  Mask mask_of(ConstraintId id) {
    std::uint8_t& bit = bit_of(id);
    const auto free_bit = static_cast<std::uint8_t>(std::countr_one(open_ & ~Mask{0} >> 1U));
    bit = bit == kWaiting ? free_bit : bit;
    is_crowded_ |= bit == 63;
    const Mask mask = Mask{bit != kAbsent} << (bit % 64U);
    open_ |= mask;
    return mask;
  }

  // The literals whose variables no earlier nogood has.
  std::span<const Literal> newcomers_of(ConstraintId id) {
    const std::span<const Literal> scope = indexed_.system().scope(id);
    if (newcomers_.size() < scope.size()) newcomers_.resize(scope.size());
    Literal* end = newcomers_.data();
    for (const Literal& literal : scope) {
      const Occurrence* at = indexed_.occurrences()[literal.variable].data();
      for (; bit_of(at->constraint) == kAbsent; ++at) ++updates_;
      *end = literal;
      end += at->constraint == id ? 1 : 0;
    }
    updates_ += scope.size();
    return {newcomers_.data(), end};
  }

  // A value satisfies the nogoods that forbid another one.
  void list_branches(Variable variable) {
    const std::span<const double> probabilities = indexed_.system().variables.probabilities(variable);
    const std::span<const Occurrence> list = indexed_.occurrences()[variable];
    branches_.resize(probabilities.size());
    for (std::size_t value = 0; value < probabilities.size(); ++value) branches_[value] = {0, probabilities[value]};
    Mask all = 0;
    for (const Occurrence& at : list) {
      const Mask mask = mask_of(at.constraint);
      all |= mask;
      if (mask != 0) branches_[at.value].satisfied |= mask;
    }
    for (Branch& branch : branches_) branch.satisfied ^= all;
    std::erase_if(branches_, [](const Branch& branch) { return branch.probability == 0; });
    updates_ += kUpdatesPerVariable + list.size();
  }

  // A probability passes through one product, and through fewer sums than there are terms.
  void advance() {
    const std::size_t terms = frontier_.size() * branches_.size();
    is_crowded_ |= terms > kMostTerms;
    if (is_crowded_) return;
    frontier_.advance(branches_, due_);
    open_ &= ~std::exchange(due_, 0);
    updates_ += terms;
    roundoffs_ += 5 + 2 * static_cast<double>(terms);
  }

  const Indexed& indexed_;
  ConstraintId first_;
  std::vector<std::uint8_t> bits_;  // From `first_` on; the last entry stands for all others.
  Mask open_ = 0;
  Mask due_ = 0;
  bool is_crowded_ = false;
  Frontier frontier_;
  std::vector<Literal> newcomers_;
  std::vector<Branch> branches_;
  std::size_t updates_ = 0;
  double roundoffs_ = 0;
};

}  // namespace

FrontierCount count_by_frontier(const Indexed& indexed, std::span<const ConstraintId> ids, double steps_each) {
  if (ids.empty() || ids.back() - ids.front() > kMostSpread * ids.size()) return {};
  const auto is_nogood = [&](ConstraintId id) { return indexed.system().kind(id) == Kind::nogood; };
  if (!std::ranges::all_of(ids, is_nogood)) return {};
  Walk walk(indexed, ids);
  for (std::size_t done = 0; done < ids.size(); ++done) {
    const bool is_in_budget = walk.steps() <= steps_each * static_cast<double>(std::min(done + kAdvance, ids.size()));
    if (!is_in_budget || !walk.take(ids[done])) return {std::nullopt, walk.steps()};
  }
  return {walk.finish(), walk.steps()};
}

}  // namespace lllcount::strips
