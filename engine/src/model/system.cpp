#include "model/system.hpp"

#include <fmt/format.h>

#include <lllcount/errors.hpp>

#include "model/limits.hpp"
#include "model/multiplier.hpp"

namespace lllcount {

bool System::is_weighted() const { return variables.weighted() || (multiplier && !multiplier->is_whole()); }

ConstraintId System::append(Kind new_kind, std::span<const Literal> new_scope, std::uint32_t bound,
                            std::shared_ptr<const Payload> payload) {
  if (new_scope.size() > kMaxWidth) {
    throw InvalidArgument(
        fmt::format("a constraint on {} variables is past the limit of {}", new_scope.size(), kMaxWidth));
  }
  if (size() >= kMaxConstraints || new_scope.size() > kMaxLiterals - literals.size()) {
    throw InvalidArgument(
        fmt::format("the instance is past the limit of {} constraints or {} literals", kMaxConstraints, kMaxLiterals));
  }
  const auto id = static_cast<ConstraintId>(size());
  if (new_kind != Kind::nogood || !details.empty()) {
    details.resize(id, {Kind::nogood, 0});
    details.push_back({new_kind, has_payload(new_kind) ? static_cast<std::uint32_t>(payloads.size()) : bound});
    if (has_payload(new_kind)) payloads.push_back(std::move(payload));
  }
  literals.insert(literals.end(), new_scope.begin(), new_scope.end());
  starts.push_back(static_cast<std::uint32_t>(literals.size()));
  return id;
}

}  // namespace lllcount
