#include "preprocess/techniques.hpp"

#include <array>
#include <bit>
#include <memory>
#include <vector>

namespace lllcount {
namespace {

// A bit for each variable, in pages that exist only where one is set.
class UsedVariables {
 public:
  UsedVariables(const System& system, const Runtime& runtime) : pages_(system.variables.size() / kPage + 1) {
    for (std::size_t i = 0; i < system.literals.size(); ++i) {
      if (i % 65536 == 0) runtime.check_stop();
      insert(system.literals[i].variable);
    }
    for (const std::uint32_t page : id_range(0, pages_.size())) {
      if (pages_[page]) list(*pages_[page], page * kPage);
    }
  }

  [[nodiscard]] std::span<const Variable> in_order() const { return in_order_; }

  [[nodiscard]] Variable place_of(Variable variable) const {
    const Word word = (*pages_[variable / kPage])[variable % kPage / kWord];
    return word.used_before + static_cast<Variable>(std::popcount(word.bits & (bit_of(variable) - 1)));
  }

 private:
  static constexpr Variable kWord = 32;
  static constexpr Variable kPage = 2048;

  struct Word {
    std::uint32_t bits = 0;
    Variable used_before = 0;
  };
  using Page = std::array<Word, kPage / kWord>;

  static std::uint32_t bit_of(Variable variable) { return 1U << (variable % kWord); }

  void insert(Variable variable) {
    std::unique_ptr<Page>& page = pages_[variable / kPage];
    if (!page) page = std::make_unique<Page>();
    (*page)[variable % kPage / kWord].bits |= bit_of(variable);
  }

  void list(Page& page, Variable first) {
    for (Word& word : page) {
      word.used_before = static_cast<Variable>(in_order_.size());
      for (std::uint32_t bits = word.bits; bits != 0; bits &= bits - 1) {
        in_order_.push_back(first + static_cast<Variable>(std::countr_zero(bits)));
      }
      first += kWord;
    }
  }

  std::vector<std::unique_ptr<Page>> pages_;
  std::vector<Variable> in_order_;
};

}  // namespace

bool is_mostly_unused(const System& system) { return system.variables.size() > 2 * system.literals.size() + 4096; }

System without_unused_variables(const System& system, std::vector<Variable>& kept, Runtime& runtime) {
  const UsedVariables used(system, runtime);
  kept.assign(used.in_order().begin(), used.in_order().end());
  System result = system;
  result.variables.keep_only(used.in_order());
  runtime.for_each(Blocks(result.literals.size(), 1U << 16U), [&](const Block& block) {
    for (const std::uint32_t i : block.ids()) result.literals[i].variable = used.place_of(system.literals[i].variable);
  });
  return result;
}

}  // namespace lllcount
