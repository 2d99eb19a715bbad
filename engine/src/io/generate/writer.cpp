#include "io/generate/writer.hpp"

#include <fmt/format.h>

#include <ostream>
#include <utility>

namespace lllcount::generators {

void Writer::begin_cnf(std::uint64_t variables, std::uint64_t clauses, io::Weight probability_true) {
  const bool weighted = probability_true.value != 0.5;
  write(weighted ? "c t wmc" : "c t mc", "\np cnf ", variables, ' ', clauses, '\n');
  if (!weighted) return;
  const std::string true_ending = fmt::format(" {} 0\n", probability_true.value);
  const std::string false_ending = fmt::format(" {} 0\n", probability_true.complement);
  for (std::uint64_t variable = 1; variable <= variables; ++variable) {
    write("c p weight ", variable, true_ending, "c p weight -", variable, false_ending);
  }
}

void Writer::begin_csp(std::uint64_t variables, std::uint64_t constraints, std::uint64_t domain_size) {
  write("p csp ", variables, ' ', constraints, "\ndomain ", domain_size, '\n');
}

void Writer::flush() {
  if (!out_.write(buffer_.data(), static_cast<std::streamsize>(std::exchange(used_, 0)))) throw WriteFailed();
}

}  // namespace lllcount::generators
