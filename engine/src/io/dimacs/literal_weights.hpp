// From the weight lines of a DIMACS file, in any order, to the distribution of each variable.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "base/pool.hpp"
#include "io/header.hpp"
#include "io/weight.hpp"
#include "model/variables.hpp"

namespace lllcount::io {

enum class WeightForm : std::uint8_t {
  competition,  // c p weight LITERAL W
  list,         // c weights W W ...
  probability,  // w LITERAL W, as a rule for true only
  literal,      // w LITERAL W, under `p wcnf`
};
inline constexpr std::size_t kWeightForms = 4;

struct WeightEntry {
  std::uint32_t slot;    // Twice the variable, plus the value.
  std::uint32_t weight;  // An index into PieceWeights::weights.
  std::uint32_t place;   // From the start of the piece.
};

// The weights of one piece.
struct PieceWeights {
  Offset start = 0;
  std::span<const WeightEntry> entries;  // By variable, and then in the order of the text.
  std::span<const Weight> weights;
  std::array<Offset, kWeightForms> first_use{kNowhere, kNowhere, kNowhere, kNowhere};
  Lease lease;
};

// Reads the weight lines of one piece. Each function starts after the line's keywords.
class WeightReader {
 public:
  WeightReader(Scanner& scanner, const Header& header) : scanner_(scanner), header_(header), start_(scanner.offset()) {}

  void read_literal_weight(WeightForm form);
  void read_probability();
  void read_list();
  PieceWeights finish(Pool& pool);

 private:
  // A file has few distinct weights as a rule, so the last ones are remembered by their spelling.
  struct Spelling {
    std::string_view word;
    std::uint32_t weight = 0;
  };

  std::uint32_t weight_spelled(std::string_view word);
  void add(WeightForm form, Variable variable, bool value, std::uint32_t weight);
  void end_line();

  Scanner& scanner_;
  const Header& header_;
  Offset start_;
  std::vector<WeightEntry> entries_;
  std::vector<Weight> weights_;
  std::array<Spelling, 2> recent_{};
  std::array<Offset, kWeightForms> first_use_ = PieceWeights().first_use;
};

// The first weight that contradicts an earlier one. It serves when the rest of the file cannot be read.
std::optional<Fault> first_contradiction(const Reading& reading, const Header& header,
                                         std::span<const PieceWeights> pieces);

// The variables that the header declares, with these weights.
Variables weigh_variables(Reading& reading, const Header& header, std::span<const PieceWeights> pieces);

}  // namespace lllcount::io
