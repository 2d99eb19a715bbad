// A common-cause group, as independent causes that each fail some of its members.
#pragma once

#include "formats/psa/expressions.hpp"

namespace lllcount::formats::psa {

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
  [[nodiscard]] std::string name_of(std::size_t subset) const;

  std::string name_;
  bool is_beta_;
  std::vector<std::string_view> members_;
  std::unordered_map<std::string_view, std::size_t> places_;  // Of the members.
  std::vector<Number> chances_;  // Of one cause that fails 1, 2, ... members; under a beta factor, one or all.
};

}  // namespace lllcount::formats::psa
