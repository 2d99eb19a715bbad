#include "formats/psa/common_cause.hpp"

#include <fmt/format.h>

#include <bit>

namespace lllcount::formats::psa {
namespace {

// Unless it has a beta factor, a group has a cause for each subset of its members.
constexpr std::size_t kMaxMembers = 12;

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

// The factors of the levels from `first` to `last`. Files call the level of a beta factor 2 or the group's size, so a
// lone factor may name a higher one.
std::vector<Number> factors_of(Element list, std::size_t first, std::size_t last, const Definition& group,
                               Expressions& expressions) {
  const std::vector<Element> elements = tag_of(list) == "factor" ? std::vector{list} : contents_of(list);
  if (elements.size() != last - first + 1) {
    fail(list, fmt::format("{} needs {}, not {}", group.shown(), counted(last - first + 1, "factor"), elements.size()));
  }
  std::vector<Number> factors;
  for (const Element element : elements) {
    if (tag_of(element) != "factor") refuse_element(element);
    allow_attributes(element, {"level"});
    const std::size_t level = first + factors.size();
    const std::size_t named = find_attribute(element, "level") ? natural_of(element, "level") : level;
    if (named < level || (named > level && first < last)) {
      fail(element, fmt::format("expected the factor of level {}; list the levels in rising order", level));
    }
    factors.push_back(expressions.probability_of(content_of(element), group));
  }
  return factors;
}

// The shares of a member's failures that involve 1, 2, ... members, from the chances that one more is involved.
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

}  // namespace

CommonCauses::CommonCauses(const Definition& group, Expressions& expressions)
    : name_(group.public_name()), is_beta_(attribute_of(group.element, "model") == "beta-factor") {
  const std::string_view model = attribute_of(group.element, "model");
  if (!is_one_of(model, {"beta-factor", "MGL", "alpha-factor"})) {
    fail(group.element,
         fmt::format("<define-CCF-group> with the model {} is not supported; use beta-factor, MGL or alpha-factor",
                     show_name(model)));
  }
  const Parts parts = parts_of(group.element);
  for (const Element member : contents_of(parts.members)) {
    members_.push_back(attribute_of(member, "name"));
    places_.emplace(members_.back(), places_.size());
  }
  const std::size_t levels = is_beta_ ? 2 : members_.size();
  if (levels > kMaxMembers) {
    fail(group.element,
         fmt::format("{} has {} members, past the limit of {} for its model", group.shown(), levels, kMaxMembers));
  }
  const double total = expressions.probability_of(content_of(parts.distribution), group).value;
  const std::vector<double> shares =
      model == "alpha-factor" ? alpha_shares(factors_of(parts.factors, 1, levels, group, expressions), parts.factors)
                              : greek_letter_shares(factors_of(parts.factors, 2, levels, group, expressions));
  double subsets = 1;  // Those of the level's size that hold a given member.
  for (std::size_t level = 1; level <= levels; ++level) {
    chances_.push_back(as_probability({total * shares[level - 1] / subsets}, group.element, group));
    subsets = subsets * static_cast<double>(levels - level) / static_cast<double>(level);
  }
}

std::string CommonCauses::name_of(std::size_t subset) const {
  std::string name = name_ + '[';
  for (std::size_t place = 0; place < members_.size(); ++place) {
    if ((subset >> place & 1U) != 0) name.append(members_[place]) += ' ';
  }
  name.back() = ']';
  return name;
}

std::vector<Cause> CommonCauses::causes_of(const Definition& member) const {
  const std::size_t place = places_.at(member.name);
  std::vector<Cause> causes;
  if (is_beta_) {
    causes.push_back({place, fmt::format("{}[{}]", name_, member.name), chances_[0]});
    causes.push_back({members_.size(), name_ + "[*]", chances_[1]});
  } else {
    for (std::size_t subset = 1; subset < std::size_t{1} << members_.size(); ++subset) {
      const auto size = static_cast<std::size_t>(std::popcount(subset));
      if ((subset >> place & 1U) != 0) causes.push_back({subset, name_of(subset), chances_[size - 1]});
    }
  }
  std::erase_if(causes, [](const Cause& cause) { return cause.probability.value == 0; });
  return causes;
}

}  // namespace lllcount::formats::psa
