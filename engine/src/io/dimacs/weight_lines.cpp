#include <fmt/format.h>

#include <algorithm>

#include "io/dimacs/literal_weights.hpp"

namespace lllcount::io {

std::uint32_t WeightReader::weight_spelled(std::string_view word) {
  for (const Spelling& spelling : recent_) {
    if (spelling.word == word && !word.empty()) return spelling.weight;
  }
  weights_.push_back(parse_weight(word, scanner_));
  recent_ = {{{word, static_cast<std::uint32_t>(weights_.size() - 1)}, recent_.front()}};
  return recent_.front().weight;
}

void WeightReader::add(WeightForm form, Variable variable, bool value, std::uint32_t weight) {
  Offset& first_use = first_use_[static_cast<std::size_t>(form)];
  first_use = std::min(first_use, scanner_.offset());
  entries_.push_back({2 * variable + (value ? 1 : 0), weight, static_cast<std::uint32_t>(scanner_.offset() - start_)});
}

void WeightReader::end_line() {
  if (scanner_.take_exactly(" 0\n")) return;
  scanner_.take_keyword("0");
  scanner_.expect_end();
}

void WeightReader::read_literal_weight(WeightForm form) {
  const std::int64_t literal = scanner_.integer("a literal");
  const Variable variable = variable_numbered(std::abs(literal), scanner_, header_);
  add(form, variable, literal > 0, weight_spelled(scanner_.word()));
  end_line();
}

void WeightReader::read_probability() {
  const std::int64_t literal = scanner_.integer("a literal");
  const Variable variable = variable_numbered(std::abs(literal), scanner_, header_);
  const std::string_view word = scanner_.word();
  const bool unweighted = header_.format != Format::dnf && literal > 0 && word.starts_with("-1") &&
                          parse_weight(word.substr(1), scanner_) == Weight{1, 0};
  if (unweighted) {
    weights_.push_back({1, 1});
    for (const bool value : {false, true}) {
      add(WeightForm::probability, variable, value, static_cast<std::uint32_t>(weights_.size() - 1));
    }
  } else {
    add(WeightForm::probability, variable, literal > 0, weight_spelled(word));
  }
  end_line();
}

void WeightReader::read_list() {
  const std::size_t needed = 2 * header_.variables;
  std::size_t count = 0;
  for (; !scanner_.at_end(); ++count) {
    const std::uint32_t weight = weight_spelled(scanner_.word());
    if (count < needed) add(WeightForm::list, static_cast<Variable>(count / 2), count % 2 == 0, weight);
  }
  if (count != needed) {
    scanner_.fail(fmt::format("'c weights' needs two weights for each variable, {} in all, but has {}", needed, count));
  }
}

PieceWeights WeightReader::finish(Pool& pool) {
  const auto variable_of = [](const WeightEntry& entry) { return entry.slot / 2; };
  if (!std::ranges::is_sorted(entries_, {}, variable_of)) std::ranges::stable_sort(entries_, {}, variable_of);
  Lease lease;
  return {start_, pool.keep<WeightEntry>(entries_, lease), pool.keep<Weight>(weights_, lease), first_use_,
          std::move(lease)};
}

}  // namespace lllcount::io
