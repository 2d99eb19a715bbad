#include "exact/plan.hpp"

#include "model/kinds/rules.hpp"

namespace lllcount::exact {

void Plan::clear() {
  const auto clear_all = [](auto&... lists) { (lists.clear(), ...); };
  clear_all(operations, leaf_keys, scores, merges, meetings, tests, checks, reads, patterns);
  has_variable_fields = false;
}

bool Plan::others_allow(const Operation& operation, Key left, Key right, Key& key) const {
  for (const Merge& merge : operation.merges.in(merges)) {
    const Key state = merged(merge, merge.field.of(left), merge.field.of(right));
    if (state == 0 && merge.negated) return false;
    key = (key & ~merge.field.mask()) | state << merge.field.shift;
  }
  return std::ranges::all_of(operation.checks.in(checks),
                             [&](const Check& check) { return is_violated(check, key) == check.negated; });
}

Key Plan::merged(const Merge& merge, Key left, Key right) const {
  if (merge.summary == Summary::common_value) return left == right ? left : 0;
  if (left == 0 || right == 0) return 0;
  const std::span<const Meeting> known = merge.meetings.in(meetings);
  const auto found = std::ranges::lower_bound(known, left << 32U | right, {}, &Meeting::states);
  return found != known.end() && found->states == (left << 32U | right) ? found->merged : 0;
}

bool Plan::is_violated(const Check& check, Key key) const {
  const std::span<const Read> rest = check.reads.in(reads);
  Key state = check.field.of(key);
  switch (check.summary) {
    case Summary::flag:  // A nogood has a Test in place of a Check.
      break;
    case Summary::score:
      for (const Read& read : rest)
        state += kinds::Threshold::score({0, read.polarity}, static_cast<Value>(read.field.of(key)));
      return state > check.bound;
    case Summary::common_value:
      if (check.field.bits == 0) state = rest.front().field.of(key) + 1;
      return state != 0 && std::ranges::all_of(rest, [&](const Read& read) { return read.field.of(key) + 1 == state; });
    case Summary::rows:
      return std::ranges::binary_search(check.patterns.in(patterns), key & check.mask);
  }
  return false;
}

}  // namespace lllcount::exact
