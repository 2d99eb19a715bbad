#include "formats/dimacs/literal_weights.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace lllcount::formats {
namespace {

constexpr std::size_t kVariablesPerTask = 8192;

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

Pair unlisted_pair(WeightForm form) { return form == WeightForm::chance ? Pair{0.5, 0.5} : Pair{1, 1}; }

Pair pair_of(const Given& negative, const Given& positive, WeightForm form) {
  const auto weight_of = [&](const Given& own, const Given& other) {
    if (own.weight != nullptr) return own.weight->value;
    return form == WeightForm::literal ? 1 : other.weight->complement;
  };
  if (negative.weight == nullptr && positive.weight == nullptr) return unlisted_pair(form);
  return {weight_of(negative, positive), weight_of(positive, negative)};
}

// A pair, and the variable for which the text first completes it.
struct Candidate {
  Pair pair;
  Offset offset;
  Variable variable;
};

// One block's share of the work. Its variables hold indices into `candidates` until those have laws.
struct BlockLaws {
  std::vector<Candidate> candidates;
  std::vector<LawId> laws;
  Buffer<std::uint16_t> choices;  // Empty if there is one candidate.
  std::size_t unlisted = 0;
  std::optional<Fault> fault;
};

BlockLaws find_candidates(std::span<const PieceWeights> pieces, const Block& block, WeightForm form) {
  BlockLaws result;
  const std::size_t size = block.last - block.first;
  const std::vector<Given> given = gather(pieces, block, result.fault);
  if (given.empty()) {
    result.candidates.push_back({unlisted_pair(form), 0, 0});
    result.unlisted = size;
    return result;
  }
  std::map<Pair, std::uint16_t> known;
  std::uint16_t choice = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const Given& negative = given[2 * i];
    const Given& positive = given[2 * i + 1];
    if (negative.weight == nullptr && positive.weight == nullptr) ++result.unlisted;
    const Candidate candidate{pair_of(negative, positive, form), std::max(negative.offset, positive.offset),
                              static_cast<Variable>(block.first + i)};
    if (i == 0 || candidate.pair != result.candidates[choice].pair) {
      const auto [entry, is_new] = known.try_emplace(candidate.pair, static_cast<std::uint16_t>(known.size()));
      if (is_new) result.candidates.push_back(candidate);
      choice = entry->second;
    }
    if (candidate.offset < result.candidates[choice].offset) result.candidates[choice] = candidate;
    if (choice == 0 && result.choices.empty()) continue;
    if (result.choices.empty()) result.choices.resize(size, 0);
    result.choices[i] = choice;
  }
  return result;
}

LawId intern(const Candidate& candidate, Variables& variables) {
  const auto number = static_cast<std::int64_t>(candidate.variable) + 1;
  for (const std::int64_t literal : {-number, number}) {
    const double weight = candidate.pair[literal > 0 ? 1 : 0];
    if (weight == 0 || weight >= std::numeric_limits<double>::min()) continue;
    throw Fault(candidate.offset, fmt::format("literal {} has no weight, and 1 minus this one is {}; give it a weight",
                                              literal, weight < 0 ? "negative" : "too small for a double"));
  }
  try {
    return variables.intern(candidate.pair);
  } catch (const InvalidArgument& error) {
    throw Fault(candidate.offset, error.what());
  }
}

void assign_laws(std::span<const BlockLaws> results, const Blocks& blocks, const Runtime& runtime,
                 Variables& variables) {
  for (std::size_t index = 0; index < blocks.count(); ++index) {
    runtime.check_stop();
    const BlockLaws& result = results[index];
    if (result.choices.empty()) variables.add(blocks[index].last - blocks[index].first, result.laws.front());
    for (const std::uint16_t choice : result.choices) variables.add(1, result.laws[choice]);
  }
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
  Variables variables;
  const std::vector<FormUse> uses = forms_used(pieces);
  if (uses.empty()) {
    variables.add(header.variables, variables.intern(Pair{1, 1}));
    return variables;
  }
  const WeightForm form = uses.front().form;
  const Blocks blocks(header.variables, kVariablesPerTask);
  std::vector<BlockLaws> results =
      reading.runtime.map(blocks, [&](const Block& block) { return find_candidates(pieces, block, form); });

  std::optional<Fault> fault = mixed_forms(uses);
  std::size_t unlisted = 0;
  for (BlockLaws& result : results) {
    reading.runtime.check_stop();
    keep_first(fault, result.fault);
    unlisted += result.unlisted;
    for (const Candidate& candidate : result.candidates) {
      if (fault && fault->offset() <= candidate.offset) continue;
      keep_first(fault, fault_of([&] { result.laws.push_back(intern(candidate, variables)); }));
    }
  }
  if (fault) throw Fault(*fault);
  assign_laws(results, blocks, reading.runtime, variables);
  if (form == WeightForm::chance && header.format != Format::dnf && unlisted > 0) {
    reading.warnings.emplace_back(uses.front().offset,
                                  fmt::format("as in Cachet, both literals weigh 0.5 for the {} with no 'w' line",
                                              counted(unlisted, "variable")));
  }
  return variables;
}

}  // namespace lllcount::formats
