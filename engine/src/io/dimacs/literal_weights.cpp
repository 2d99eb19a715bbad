#include "io/dimacs/literal_weights.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

namespace lllcount::io {
namespace {

constexpr std::size_t kVariablesPerTask = 4096;

constexpr std::array<std::string_view, kWeightForms> kFormNames{"c p weight", "c weights", "w", "w"};

// The weights of false and of true.
using Pair = std::array<double, 2>;

struct FormUse {
  Offset offset;
  WeightForm form;
};

// The forms that occur, in the order of the text.
std::vector<FormUse> forms_used(std::span<const PieceWeights> pieces) {
  std::vector<FormUse> uses;
  for (std::size_t form = 0; form < kWeightForms; ++form) {
    Offset first = kNowhere;
    for (const PieceWeights& piece : pieces) first = std::min(first, piece.first_use[form]);
    if (first != kNowhere) uses.push_back({first, static_cast<WeightForm>(form)});
  }
  std::ranges::sort(uses, {}, &FormUse::offset);
  return uses;
}

// The forms disagree on what a missing weight is.
std::optional<Fault> mixed_forms(std::span<const FormUse> uses) {
  if (uses.size() < 2) return std::nullopt;
  const auto name = [](const FormUse& use) { return kFormNames[static_cast<std::size_t>(use.form)]; };
  return Fault(uses[1].offset,
               fmt::format("'{}' follows '{}'; give all weights in one form", name(uses[1]), name(uses[0])));
}

struct Given {
  const Weight* weight = nullptr;
  Offset offset = 0;
};

// What the file says of the literals of a block of variables: two entries a variable, or none if it says nothing.
std::vector<Given> gather(std::span<const PieceWeights> pieces, const Block& block, std::optional<Fault>& fault) {
  std::vector<Given> given;
  for (const PieceWeights& piece : pieces) {
    if (piece.entries.empty() || piece.entries.back().slot < 2 * block.first) continue;
    if (piece.entries.front().slot >= 2 * block.last) continue;
    auto entry = std::ranges::lower_bound(piece.entries, 2 * block.first, {}, &WeightEntry::slot);
    for (; entry != piece.entries.end() && entry->slot < 2 * block.last; ++entry) {
      if (given.empty()) given.resize(2 * (block.last - block.first));
      Given& known = given[entry->slot - 2 * block.first];
      const Given stated{&piece.weights[entry->weight], piece.start + entry->place};
      if (known.weight == nullptr) {
        known = stated;
      } else if (*known.weight != *stated.weight && (!fault || stated.offset < fault->offset())) {
        fault = Fault(stated.offset,
                      fmt::format("literal {}{} already has the weight {}; remove one of the two",
                                  entry->slot % 2 == 0 ? "-" : "", entry->slot / 2 + 1, known.weight->value));
      }
    }
  }
  return given;
}

Pair unlisted_pair(WeightForm form) { return form == WeightForm::probability ? Pair{0.5, 0.5} : Pair{1, 1}; }

Pair pair_of(const Given& negative, const Given& positive, WeightForm form) {
  const auto weight_of = [&](const Given& own, const Given& other) {
    if (own.weight != nullptr) return own.weight->value;
    return form == WeightForm::literal ? 1 : other.weight->complement;
  };
  if (negative.weight == nullptr && positive.weight == nullptr) return unlisted_pair(form);
  return {weight_of(negative, positive), weight_of(positive, negative)};
}

// One block's share of the work.
struct BlockDistributions {
  std::unique_ptr<Variables> distributions;  // Null if the text lists none of its variables.
  Buffer<std::uint16_t> choices;             // Each variable's distribution among those. Empty if there is one.
  std::size_t unlisted = 0;
  std::optional<Fault> fault;
};

// `offset` is where the text completes the pair.
DistributionId intern(const Pair& pair, std::size_t variable, Offset offset, Variables& distributions) {
  const auto number = static_cast<std::int64_t>(variable) + 1;
  for (const std::int64_t literal : {-number, number}) {
    const double weight = pair[literal > 0 ? 1 : 0];
    if (weight == 0 || weight >= std::numeric_limits<double>::min()) continue;
    throw Fault(offset, fmt::format("literal {} has no weight, and 1 minus this one is {}; give it a weight", literal,
                                    weight < 0 ? "negative" : "too small for a double"));
  }
  try {
    return distributions.intern(pair);
  } catch (const InvalidArgument& error) {
    throw Fault(offset, error.what());
  }
}

BlockDistributions find_distributions(std::span<const PieceWeights> pieces, const Block& block, WeightForm form) {
  BlockDistributions result;
  const std::size_t size = block.last - block.first;
  const std::vector<Given> given = gather(pieces, block, result.fault);
  if (given.empty()) {
    result.unlisted = size;
    return result;
  }
  Variables distributions;
  std::optional<Pair> last;
  std::uint16_t choice = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const Given& negative = given[2 * i];
    const Given& positive = given[2 * i + 1];
    if (negative.weight == nullptr && positive.weight == nullptr) ++result.unlisted;
    const Pair pair = pair_of(negative, positive, form);
    const Offset offset = std::max(negative.offset, positive.offset);
    if (pair != last && !(result.fault && result.fault->offset() <= offset)) {
      keep_first(result.fault, fault_of([&] {
                   choice = static_cast<std::uint16_t>(intern(pair, block.first + i, offset, distributions));
                   last = pair;
                 }));
    }
    if (choice == 0 && result.choices.empty()) continue;
    if (result.choices.empty()) result.choices.resize(size, 0);
    result.choices[i] = choice;
  }
  result.distributions = std::make_unique<Variables>(std::move(distributions).as_batch());
  return result;
}

// Long runs of one distribution are kept as runs, so that unused variables cost next to nothing.
Variables join_distributions(std::vector<BlockDistributions> results, const Blocks& blocks, WeightForm form,
                             Runtime& runtime) {
  Variables unlisted;
  unlisted.intern(unlisted_pair(form));
  Variables variables;
  std::vector<const Variables*> batches;
  batches.reserve(results.size());
  for (const BlockDistributions& result : results)
    batches.push_back(result.distributions ? result.distributions.get() : &unlisted);
  const std::vector<Buffer<DistributionId>> ids = variables.adopt_distributions(batches, runtime);
  const auto mixed =
      std::ranges::count_if(results, [](const BlockDistributions& result) { return !result.choices.empty(); });
  if (8 * static_cast<std::size_t>(mixed) < blocks.count()) {
    for (std::size_t index = 0; index < blocks.count(); ++index) {
      runtime.check_stop();
      if (results[index].choices.empty()) variables.add(blocks[index].last - blocks[index].first, ids[index].front());
      for (const std::uint16_t choice : results[index].choices) variables.add(1, ids[index][choice]);
    }
    return variables;
  }
  Buffer<DistributionId> distributions(blocks[blocks.count() - 1].last);
  runtime.for_each(blocks, [&](const Block& block) {
    const BlockDistributions result = std::move(results[block.index]);
    for (const Variable variable : block.ids()) {
      distributions[variable] = ids[block.index][result.choices.empty() ? 0 : result.choices[variable - block.first]];
    }
  });
  variables.assign(std::move(distributions));
  return variables;
}

}  // namespace

std::optional<Fault> first_contradiction(const Reading& reading, const Header& header,
                                         std::span<const PieceWeights> pieces) {
  const std::vector<FormUse> uses = forms_used(pieces);
  if (uses.empty()) return std::nullopt;
  std::optional<Fault> first = mixed_forms(uses);
  const auto contradiction_in = [&](const Block& block) {
    std::optional<Fault> fault;
    gather(pieces, block, fault);
    return fault;
  };
  for (const auto& fault : reading.runtime.map(Blocks(header.variables, kVariablesPerTask), contradiction_in)) {
    keep_first(first, fault);
  }
  return first;
}

Variables weigh_variables(Reading& reading, const Header& header, std::span<const PieceWeights> pieces) {
  const std::vector<FormUse> uses = forms_used(pieces);
  if (uses.empty()) {
    Variables variables;
    variables.add(header.variables, variables.intern(Pair{1, 1}));
    return variables;
  }
  const WeightForm form = uses.front().form;
  const Blocks blocks(header.variables, kVariablesPerTask);
  std::vector<BlockDistributions> results =
      reading.runtime.map(blocks, [&](const Block& block) { return find_distributions(pieces, block, form); });

  std::optional<Fault> fault = mixed_forms(uses);
  std::size_t unlisted = 0;
  for (const BlockDistributions& result : results) {
    keep_first(fault, result.fault);
    unlisted += result.unlisted;
  }
  if (fault) throw Fault(*fault);
  if (form == WeightForm::probability && header.format != Format::dnf && unlisted > 0) {
    reading.warnings.emplace_back(uses.front().offset,
                                  fmt::format("as in Cachet, both literals weigh 0.5 for the {} with no 'w' line",
                                              counted(unlisted, "variable")));
  }
  return join_distributions(std::move(results), blocks, form, reading.runtime);
}

}  // namespace lllcount::io
