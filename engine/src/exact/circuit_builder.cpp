#include "exact/circuit_builder.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "exact/meter.hpp"

namespace lllcount::exact {

CircuitBuilder::CircuitBuilder(const Variables& variables, const CircuitRules& rules, bool keeps_failure)
    : rules_(rules), keeps_failure_(keeps_failure) {
  assert(rules.window.first >= 1);
  std::size_t most_values = 2;
  for (const Variable variable : id_range(0, variables.size()))
    most_values = std::max<std::size_t>(most_values, variables.domain_size(variable));
  circuit_.window_ = rules.window;
  circuit_.leaf_bits_ = static_cast<unsigned>(std::bit_width(4 * most_values - 1));
  has_room_ = variables.size() <= ArithmeticCircuit::kFirstLeaf >> circuit_.leaf_bits_;
}

ArithmeticCircuit::Node CircuitBuilder::code_of(std::uint64_t node) const {
  const auto low = static_cast<ArithmeticCircuit::Node>(node);
  if (node < Recorded::kLeaf) return low;
  return ArithmeticCircuit::kFirstLeaf |
         static_cast<ArithmeticCircuit::Node>((node - Recorded::kLeaf) >> 32U) << circuit_.leaf_bits_ | low;
}

Recorded CircuitBuilder::sum(std::span<Product> products) {
  const auto zeros = std::ranges::remove_if(products, [](const Product& product) { return product.value_.is_zero(); });
  products = products.first(products.size() - zeros.size());
  while (products.size() > kMostTerms) {
    std::size_t groups = 0;
    for (std::size_t first = 0; first < products.size(); first += kMostTerms) {
      products[groups++] = Product(short_sum(products.subspan(first, std::min(kMostTerms, products.size() - first))));
    }
    products = products.first(groups);
  }
  return products.empty() ? Recorded() : short_sum(products);
}

Recorded CircuitBuilder::add_product(const Recorded& addend, const Recorded& left, const Recorded& right) {
  std::array products{Product(addend), Product(left, right)};
  return sum(products);
}

Recorded CircuitBuilder::short_sum(std::span<const Product> products) {
  const Product& only = products.front();
  if (products.size() == 1 && only.left_ == ArithmeticCircuit::kOne) return {only.value_, only.right_};
  if (products.size() == 1 && only.right_ == ArithmeticCircuit::kOne) return {only.value_, only.left_};
  const auto [first, last] = rules_.window;
  const std::uint64_t place = circuit_.end_;
  const std::uint64_t end = place + products.size();
  if (rules_.overflow == CircuitRules::Overflow::ends && place >= last) throw WindowIsFull();
  if (end >= ArithmeticCircuit::kFirstLeaf || (rules_.overflow == CircuitRules::Overflow::fails && end > last))
    throw OutOfRoom();

  ExtendedFloat total;
  for (const Product& product : products) total += product.value_;
  auto& pages = circuit_.pages_;
  for (std::uint64_t own = std::max(place, first); place < last && own < end; ++own) {
    if (pages.empty() || pages.back().size() == ArithmeticCircuit::kPage) {
      pages.emplace_back();
      if (pages.size() > 1) pages.back().reserve(ArithmeticCircuit::kPage);
    }
    const Product& product = products[own - place];
    pages.back()
        .emplace_back(code_of(product.left_), code_of(product.right_), own + 1 == end)
        .set_share(product.value_, total);
  }
  circuit_.end_ = end;
  return {total, place};
}

void CircuitBuilder::truncate(std::uint64_t size) {
  assert(size <= this->size() && rules_.window.first == 1);
  circuit_.end_ = size + 1;
  auto& pages = circuit_.pages_;
  const std::size_t full = size / ArithmeticCircuit::kPage;
  if (pages.size() <= full) return;
  pages.resize(full + 1);
  pages.back().resize(std::min(pages.back().size(), size % ArithmeticCircuit::kPage));
}

ArithmeticCircuit CircuitBuilder::finish(const Recorded& root) && {
  circuit_.root_ = code_of(root.node_);
  return std::move(circuit_);
}

}  // namespace lllcount::exact
