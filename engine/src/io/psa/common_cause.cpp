#include "io/psa/common_cause.hpp"

#include <fmt/format.h>

#include <map>

namespace lllcount::io::psa {
namespace {

// Unless it has a beta factor, a group has a cause for each subset of its members, up to its highest level.
constexpr std::size_t kMaxCauses = 16'383;
// How far from 1 the sum of rounded phi factors may be.
constexpr double kPhiTolerance = 1e-4;

struct Parts {
  Element members;
  Element distribution;
  Element factors;  // Or the one <factor>.
};

Parts parts_of(Element group) {
  Parts parts;
  for (const Element child : contents_of(group, 3, 3)) {
    const std::string_view tag = tag_of(child);
    if (!is_one_of(tag, {"members", "distribution", "factors", "factor"})) refuse_element(child);
    if (tag != "factor") allow_attributes(child, {});
    Element& part = tag == "members" ? parts.members : tag == "distribution" ? parts.distribution : parts.factors;
    if (!part.empty()) fail(child, "a group has one each of <members>, <distribution> and <factors>");
    part = child;
  }
  return parts;
}

// The factors from the level `first` to the highest that is given, which is at most `last`. One that names no level
// follows the one before it. Files call the level of a beta factor 2 or the group's size, so where there is only one
// level, a higher one means it too.
std::vector<Number> factors_of(Element list, std::size_t first, std::size_t last, const Definition& group,
                               Expressions& expressions) {
  std::map<std::size_t, Element> by_level;
  std::size_t level = first - 1;
  for (const Element element : tag_of(list) == "factor" ? std::vector{list} : contents_of(list, 1)) {
    if (tag_of(element) != "factor") refuse_element(element);
    allow_attributes(element, {"level"});
    level = find_attribute(element, "level") ? natural_of(element, "level") : level + 1;
    if (first == last && by_level.empty()) level = std::min(level, last);
    if (level < first || level > last) {
      fail(element, fmt::format("{} has no level {}; its factors are of the levels {} to {}", group.shown(), level,
                                first, last));
    }
    if (!by_level.emplace(level, element).second) {
      fail(element, fmt::format("{} has two factors of level {}", group.shown(), level));
    }
  }
  std::vector<Number> factors;
  for (const auto& [named, element] : by_level) {
    if (const std::size_t next = first + factors.size(); named != next) {
      fail(element, fmt::format("{} lacks the factor of level {}; only the highest levels may be left out",
                                group.shown(), next));
    }
    factors.push_back(expressions.probability_of(content_of(element), group));
  }
  return factors;
}

// The shares of a member's failures that involve 1, 2, ... members, from the probabilities that one more is involved.
std::vector<double> greek_letter_shares(std::span<const Number> factors) {
  std::vector<double> shares;
  double reach = 1;
  for (const Number factor : factors) {
    shares.push_back(reach * factor.complement);
    reach *= factor.value;
  }
  shares.push_back(reach);
  return shares;
}

// The same, from the shares of the group's failures. One that involves k members is a failure of each.
std::vector<double> alpha_shares(std::span<const Number> factors, Element list) {
  std::vector<double> shares;
  double total = 0;
  for (const Number factor : factors)
    total += shares.emplace_back(static_cast<double>(shares.size() + 1) * factor.value);
  if (total == 0) fail(list, "some alpha factor must be above 0");
  for (double& share : shares) share /= total;
  return shares;
}

// A share is divided among the subsets of its size that hold a given member.
std::vector<double> for_each_cause(std::vector<double> shares, std::size_t members) {
  double subsets = 1;
  for (std::size_t level = 1; level <= shares.size(); ++level) {
    shares[level - 1] /= subsets;
    subsets = subsets * static_cast<double>(members - level) / static_cast<double>(level);
  }
  return shares;
}

// The format gives each cause the whole factor of its level.
std::vector<double> phi_shares(std::span<const Number> factors, Element list) {
  std::vector<double> shares;
  double total = 0;
  for (const Number factor : factors) total += shares.emplace_back(factor.value);
  if (std::abs(total - 1) > kPhiTolerance) fail(list, fmt::format("the phi factors add up to {:.6g}, not 1", total));
  return shares;
}

std::string_view model_of(Element group) {
  const std::string_view model = attribute_of(group, "model");
  for (const std::string_view known : {"beta-factor", "MGL", "alpha-factor", "phi-factor"}) {
    if (model == known) return model;
    if (same_but_for_case(model, known)) fail(group, "there is no model " + show_name(model) + advice_on_case(known));
  }
  fail(group,
       fmt::format(
           "<define-CCF-group> with the model {} is not supported; use beta-factor, MGL, alpha-factor or phi-factor",
           show_name(model)));
}

}  // namespace

CommonCauses::CommonCauses(const Definition& group, Expressions& expressions)
    : name_(group.public_name()), is_beta_(model_of(group.element) == "beta-factor") {
  const std::string_view model = model_of(group.element);
  const Parts parts = parts_of(group.element);
  for (const Element member : contents_of(parts.members)) {
    members_.push_back(attribute_of(member, "name"));
    places_.emplace(members_.back(), places_.size());
  }
  const double total = expressions.probability_of(content_of(parts.distribution), group).value;
  const std::size_t levels = is_beta_ ? 2 : members_.size();
  const bool is_greek = is_beta_ || model == "MGL";
  const std::vector<Number> factors = factors_of(parts.factors, is_greek ? 2 : 1, levels, group, expressions);
  const std::vector<double> shares =
      model == "phi-factor"
          ? phi_shares(factors, parts.factors)
          : for_each_cause(is_greek ? greek_letter_shares(factors) : alpha_shares(factors, parts.factors), levels);
  if (!is_beta_) list_subsets(shares.size(), group);
  for (const double share : shares) probabilities_.push_back(as_probability({total * share}, group.element, group));
}

void CommonCauses::list_subsets(std::size_t largest, const Definition& group) {
  std::vector<Subset> extensible(1);
  for (std::size_t place = 0; place < members_.size(); ++place) {
    const std::size_t known = extensible.size();
    if (subsets_.size() + known > kMaxCauses) {
      fail(group.element, fmt::format("{}, with {} members and levels up to {}, is past the limit of {} causes",
                                      group.shown(), members_.size(), largest, kMaxCauses));
    }
    for (std::size_t i = 0; i < known; ++i) {
      Subset& subset = subsets_.emplace_back(extensible[i]);
      subset.push_back(place);
      if (subset.size() < largest) extensible.push_back(subset);
    }
  }
}

std::string CommonCauses::name_of(const Subset& subset) const {
  std::string name = name_ + '[';
  for (const std::size_t place : subset) name.append(members_[place]) += ' ';
  name.back() = ']';
  return name;
}

std::vector<Cause> CommonCauses::causes_of(const Definition& member) const {
  const std::size_t place = places_.at(member.name);
  std::vector<Cause> causes;
  if (is_beta_) {
    causes.push_back({place, fmt::format("{}[{}]", name_, member.name), probabilities_[0]});
    causes.push_back({members_.size(), name_ + "[*]", probabilities_[1]});
  } else {
    for (std::size_t key = 0; key < subsets_.size(); ++key) {
      const Subset& subset = subsets_[key];
      if (std::ranges::binary_search(subset, place))
        causes.push_back({key, name_of(subset), probabilities_[subset.size() - 1]});
    }
  }
  std::erase_if(causes, [](const Cause& cause) { return cause.probability.value == 0; });
  return causes;
}

}  // namespace lllcount::io::psa
