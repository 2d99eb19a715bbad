// The states of a constraint that is a table. Among the values of some columns, only those matter that one of
// its rows has, and the first such row stands for them. Each list here gives the state for every row's own values.
#include <algorithm>
#include <bit>

#include "exact/outline.hpp"

namespace lllcount::exact {

std::uint64_t Outline::column_states(Node table, std::uint32_t column, std::uint32_t values) {
  const ResidualConstraint& residual = graph_->residual(table);
  const std::span<const std::uint16_t> cells = graph_->cells(table);
  meter_->charge(4, 0.2, values);
  meter_->charge(0.8, residual.bound);
  const std::size_t first = row_states_.size();
  row_states_.resize(first + residual.bound + values, 0);
  const std::span<std::uint32_t> by_value = std::span(row_states_).last(values);
  for (const std::uint32_t row : id_range(0, residual.bound)) {
    std::uint32_t& state = by_value[cells[std::size_t{row} * residual.size + column]];
    if (state == 0) state = row + 1;
    row_states_[first + row] = state;
  }
  row_states_.resize(first + residual.bound);
  return first;
}

// Also appends the meetings, sorted.
std::uint64_t Outline::merge_states(Node table, std::uint64_t left, std::uint64_t right) {
  const std::uint32_t rows = graph_->residual(table).bound;
  meter_->charge(4, 0.2, std::uint64_t{rows} * (4 + 4 * std::bit_width(rows)));
  const std::size_t first_meeting = meetings_.size();
  for (const std::uint32_t row : id_range(0, rows)) {
    meetings_.push_back({std::uint64_t{row_states_[left + row]} << 32U | row_states_[right + row], row + 1});
  }
  const std::span<Plan::Meeting> added = std::span(meetings_).subspan(first_meeting);
  std::ranges::sort(added, {}, [](const Plan::Meeting& meeting) { return std::pair(meeting.states, meeting.merged); });
  const std::size_t first = row_states_.size();
  row_states_.resize(first + rows);
  std::size_t distinct = 0;
  for (const Plan::Meeting meeting : added) {
    if (distinct == 0 || added[distinct - 1].states != meeting.states) added[distinct++] = meeting;
    row_states_[first + meeting.merged - 1] = added[distinct - 1].merged;
  }
  meetings_.resize(first_meeting + distinct);
  return first;
}

}  // namespace lllcount::exact
