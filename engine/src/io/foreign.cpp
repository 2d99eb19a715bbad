#include "io/foreign.hpp"

#include <array>

namespace lllcount::io {
namespace {

constexpr std::size_t kOpeningSize = 4096;

struct Foreign {
  std::string_view opening;
  std::string_view later;  // What must also occur soon, where the opening alone says too little.
  std::string_view complaint;
};

constexpr std::string_view kUai = "UAI models are not supported; convert the model to a weighted CNF";
constexpr std::string_view kGalileo = "Galileo fault trees are not supported; write the tree in Open-PSA XML";

constexpr auto kForeign = std::to_array<Foreign>({
    {"h ", "", "MaxSAT instances are not supported; write the hard clauses as 'p cnf'"},
    {"* #variable", "", "OPB instances are not supported; see the csp format"},
    {"MARKOV", "", kUai},
    {"BAYES", "", kUai},
    {"toplevel", "", kGalileo},
    {"\"", "toplevel", kGalileo},
    {"/", "toplevel", kGalileo},
    {"param ", "toplevel", kGalileo},
    {"%%MatrixMarket", "", "Matrix Market files are not supported; write the graph as 'p edge'"},
    {"aag ", "", "AIGER circuits are not supported; convert the circuit to a CNF"},
    {"(set-", "", "SMT-LIB scripts are not supported; convert the formula to a CNF"},
    {"<", "", "this looks like a web page or XML; an Open-PSA file must begin with its first tag"},
});

}  // namespace

void refuse_foreign_format(const Text& text, Offset offset) {
  const std::string start = text.excerpt(offset, kOpeningSize);
  for (const Foreign& foreign : kForeign) {
    if (start.starts_with(foreign.opening) && start.find(foreign.later) != std::string::npos) {
      throw Fault(offset, std::string(foreign.complaint));
    }
  }
}

}  // namespace lllcount::io
