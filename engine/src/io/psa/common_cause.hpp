// A common-cause group, as independent causes that each fail some of its members.
#pragma once

#include "io/psa/expressions.hpp"

namespace lllcount::io::psa {

struct Cause {
  std::size_t key;  // The same for every member that it fails, and for no other cause of the group.
  std::string name;
  Number probability;
};

class CommonCauses {
 public:
  CommonCauses(const Definition& group, Expressions& expressions);

  // The member fails if any of these happens. Impossible causes are left out.
  [[nodiscard]] std::vector<Cause> causes_of(const Definition& member) const;

 private:
  using Subset = std::vector<std::size_t>;  // The places of some members, rising.

  void list_subsets(std::size_t largest, const Definition& group);
  [[nodiscard]] std::string name_of(const Subset& subset) const;

  std::string name_;
  bool is_beta_;
  std::vector<std::string_view> members_;
  std::unordered_map<std::string_view, std::size_t> places_;  // Of the members.
  std::vector<Subset> subsets_;        // Those that a cause fails, unless there is a beta factor.
  std::vector<Number> probabilities_;  // Of one cause that fails 1, 2, ... members; under a beta factor, one or all.
};

}  // namespace lllcount::io::psa
