#include "lll/shapes.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <mutex>
#include <unordered_map>

#include "base/hash.hpp"

namespace lllcount {
namespace {

constexpr std::size_t kLongestList = 256;      // A variable in more constraints than this has no shape.
constexpr std::size_t kMostWords = 1U << 22U;  // In all the shapes of one dictionary.
constexpr std::size_t kLarge = 4096;           // For fewer constraints, no thread is woken to look at a sample.

struct WordsHash {
  std::size_t operator()(const Words& words) const { return hash_words<std::uint32_t>(words); }
};
using Numbers = std::unordered_map<Words, std::uint32_t, WordsHash>;

// Numbers distinct descriptions from 1, until it is full. Which gets which number is left to probability, and harmless.
class Dictionary {
 public:
  // One task's way in. It remembers its answers, so that it seldom takes the lock.
  class Reader {
   public:
    explicit Reader(Dictionary& dictionary) : dictionary_(dictionary) {}

    std::uint32_t number(const Words& words) {
      if (words.empty()) return 0;
      if (last_ == nullptr || last_->first != words) {
        auto place = known_.find(words);
        if (place == known_.end()) place = known_.emplace(words, dictionary_.number(words)).first;
        last_ = &*place;
      }
      return last_->second;
    }

   private:
    Dictionary& dictionary_;
    Numbers known_;
    const Numbers::value_type* last_ = nullptr;
  };

 private:
  std::uint32_t number(const Words& words) {
    const std::lock_guard lock(mutex_);
    if (const auto place = numbers_.find(words); place != numbers_.end()) return place->second;
    if (words_ > kMostWords) return 0;
    words_ += words.size() + 16;
    return numbers_.emplace(words, numbers_.size() + 1).first->second;
  }

  std::mutex mutex_;
  Numbers numbers_;
  std::size_t words_ = 0;
};

void describe_variable(const Problem& problem, Variable variable, Words& words) {
  const std::span<const Occurrence> list = problem.occurrences()[variable];
  words.resize(list.empty() || list.size() > kLongestList ? 0 : 1 + 2 * list.size());
  if (words.empty()) return;
  auto word = words.begin();
  *word++ = problem.system().variables.distribution_of(variable);
  for (const Occurrence at : list) {
    *word++ = at.constraint - list.front().constraint;
    *word++ = at.value;
  }
}

Variable anchor_of(std::span<const Literal> scope) { return scope.empty() ? 0 : scope.front().variable; }

template <class ShapeOfVariable>
void describe_constraint(const Problem& problem, ConstraintId id, std::uint32_t parameter,
                         const ShapeOfVariable& shape_of, Words& words) {
  const Local& local = problem.locals[id];
  const auto probability = std::bit_cast<std::array<std::uint32_t, 2>>(local.probability);
  const auto bits = [](float value) { return std::bit_cast<std::uint32_t>(value); };
  const std::array<std::uint32_t, 8> head{static_cast<std::uint32_t>(problem.system().kind(id)),
                                          parameter,
                                          probability[0],
                                          probability[1],
                                          bits(local.lll_weight),
                                          bits(local.crowding),
                                          bits(local.boost),
                                          problem.traits.empty() ? 0 : bits(problem.traits[id].assigned_crowding)};
  const std::span<const Literal> scope = problem.system().scope(id);
  words.resize(head.size() + 3 * scope.size());
  auto word = std::ranges::copy(head, words.begin()).out;
  for (const Literal literal : scope) {
    const std::uint32_t shape = shape_of(literal.variable);
    if (shape == 0) return words.clear();
    // The variable's shape and this constraint's place in its list also give the literal's value.
    *word++ = shape;
    *word++ = id - problem.occurrences()[literal.variable].front().constraint;
    *word++ = literal.variable - anchor_of(scope);
  }
}

}  // namespace

std::vector<std::uint32_t> payload_classes(const System& system) {
  const auto by_rows = [](const Payload* a, const Payload* b) { return a->rows < b->rows; };
  std::map<const Payload*, std::uint32_t, decltype(by_rows)> firsts(by_rows);
  std::vector<std::uint32_t> classes;
  classes.reserve(system.payloads.size());
  for (const auto& payload : system.payloads) {
    classes.push_back(firsts.emplace(payload.get(), classes.size()).first->second);
  }
  return classes;
}

bool looks_repetitive(const Problem& problem, Runtime& runtime) {
  constexpr std::size_t kStretches = 4;
  const std::size_t length = std::min<std::size_t>(problem.size() / kStretches, 128);
  std::vector<std::size_t> hashes(kStretches * length);
  runtime.for_each(Blocks(hashes.size(), problem.size() > kLarge ? 32 : hashes.size()), [&](const Block& block) {
    Words words;
    Words variable_words;
    const auto rough_shape = [&](Variable variable) {
      describe_variable(problem, variable, variable_words);
      return variable_words.empty() ? 0 : static_cast<std::uint32_t>(WordsHash()(variable_words)) | 1U;
    };
    for (const std::size_t index : block.ids()) {
      const std::size_t first = (2 * (index / length) + 1) * problem.size() / (2 * kStretches) - length / 2;
      describe_constraint(problem, static_cast<ConstraintId>(first + index % length), 0, rough_shape, words);
      hashes[index] = words.empty() ? index : WordsHash()(words);
    }
  });
  std::ranges::sort(hashes);
  return 2 * std::ranges::unique(hashes).size() > hashes.size();
}

Shapes::Shapes(const Problem& problem, std::span<const std::uint32_t> payload_classes, Runtime& runtime)
    : places_(problem.size()) {
  const System& system = problem.system();
  Buffer<std::uint32_t> variable_shapes(system.variables.size());
  Dictionary variable_dictionary;
  runtime.for_each(Blocks(variable_shapes.size()), [&](const Block& block) {
    Dictionary::Reader reader(variable_dictionary);
    Words words;
    for (const Variable variable : block.ids()) {
      describe_variable(problem, variable, words);
      variable_shapes[variable] = reader.number(words);
    }
  });

  Dictionary constraint_dictionary;
  const auto shape_of = [&](Variable variable) { return variable_shapes[variable]; };
  runtime.for_each(Blocks(problem.size(), 2048), [&](const Block& block) {
    Dictionary::Reader reader(constraint_dictionary);
    Words words;
    for (const ConstraintId id : block.ids()) {
      const bool has_payload = lllcount::has_payload(system.kind(id));
      describe_constraint(problem, id, has_payload ? payload_classes[system.details[id].parameter] : system[id].bound,
                          shape_of, words);
      places_[id] = {reader.number(words), anchor_of(system.scope(id))};
    }
  });
}

Words Shapes::pattern(ConstraintId root, const StackSet& footprint) const {
  // Newest first: the outskirts, where two neighbourhoods most often differ.
  Words words;
  words.reserve(std::size_t{3} * footprint.size());
  for (const auto& entry : footprint | std::views::reverse) {
    const Place place = places_[entry.key];
    if (place.shape == 0) return {};
    words.insert(words.end(), {root - entry.key, place.shape, places_[root].anchor - place.anchor});
  }
  return words;
}

bool Shapes::matches(ConstraintId root, std::span<const std::uint32_t> pattern) const {
  const Variable anchor = places_[root].anchor;
  for (std::size_t i = 0; i < pattern.size(); i += 3) {
    if (pattern[i] > root) return false;
    const Place place = places_[root - pattern[i]];
    if (place.shape != pattern[i + 1] || anchor - place.anchor != pattern[i + 2]) return false;
  }
  return true;
}

}  // namespace lllcount
