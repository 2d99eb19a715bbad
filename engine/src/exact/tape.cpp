#include "exact/tape.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "exact/meter.hpp"

namespace lllcount::exact {

Tape::Tape(const Variables& variables, std::uint64_t first, std::uint64_t last, bool stops)
    : first_(std::max<std::uint64_t>(first, 1)), last_(last), stops_(stops) {
  std::size_t most_values = 2;
  for (const DistributionId distribution : id_range(0, variables.distribution_count())) {
    most_values = std::max(most_values, variables.probabilities_in(distribution).size());
  }
  value_bits_ = static_cast<unsigned>(std::bit_width(2 * most_values - 1));
  if (variables.size() > kFirstSetting >> value_bits_) throw OutOfRoom();
}

Tape::Code Tape::code_of(Source source) const {
  const auto low = static_cast<Code>(source.bits_);
  if (source.bits_ < Source::kSetting) return low;
  return kFirstSetting | static_cast<Code>((source.bits_ - Source::kSetting) >> 32U) << value_bits_ | low;
}

Sourced Tape::sum(std::span<Product> products) {
  const auto zeros = std::ranges::remove_if(products, [](const Product& product) { return product.value.is_zero(); });
  products = products.first(products.size() - zeros.size());
  while (products.size() > kMostTerms) {
    std::size_t groups = 0;
    for (std::size_t first = 0; first < products.size(); first += kMostTerms) {
      const Sourced group = short_sum(products.subspan(first, std::min(kMostTerms, products.size() - first)));
      products[groups++] = {group.value, group.source, {}};
    }
    products = products.first(groups);
  }
  return products.empty() ? Sourced{} : short_sum(products);
}

Sourced Tape::sum(const Sourced& a, const Sourced& b) {
  std::array products{Product{a.value, a.source, {}}, Product{b.value, b.source, {}}};
  return sum(products);
}

Sourced Tape::product(const Sourced& a, const Sourced& b) {
  std::array products{Product{a.value * b.value, a.source, b.source}};
  return sum(products);
}

Sourced Tape::short_sum(std::span<const Product> products) {
  const Product& only = products.front();
  if (products.size() == 1 && only.left.is_certain()) return {only.value, only.right};
  if (products.size() == 1 && only.right.is_certain()) return {only.value, only.left};
  if (stops_ && end_ >= last_) throw TapeIsFull();
  if (end_ + kMostTerms >= kFirstSetting) throw OutOfRoom();

  ExtendedFloat total;
  for (const Product& product : products) total += product.value;
  const std::uint64_t place = std::exchange(end_, end_ + products.size());
  if (end_ <= first_ || place >= last_) return {total, Source(place)};
  ExtendedFloat running;
  for (std::size_t index = 0; index < products.size(); ++index) {
    const Product& product = products[index];
    running += product.value;
    if (place + index >= first_) write({(running / total).value(), code_of(product.left), code_of(product.right)});
  }
  return {total, Source(place)};
}

void Tape::write(const Term& term) {
  if (pages_.empty() || pages_.back().size() == kPage) {
    pages_.emplace_back();
    if (pages_.size() > 1) pages_.back().reserve(kPage);
  }
  pages_.back().push_back(term);
}

}  // namespace lllcount::exact
