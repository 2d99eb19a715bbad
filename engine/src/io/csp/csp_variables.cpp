#include "io/csp/csp_variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>

#include "io/weight.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::io {
namespace {

// A short file could otherwise ask for gigabytes, by naming every domain size once.
constexpr std::size_t kMaxUnweightedValues = 10'000'000;

struct Refusal {
  std::vector<double> weights;
  std::string reason;
};

// One `domain` or `weights` statement.
struct Declaration {
  Offset offset = 0;
  std::uint32_t size = 0;
  bool is_domain = false;
  std::size_t listed = 0;                  // The number of its variables; 0 for all.
  DistributionId distribution = 0;         // Of weights: at first among its piece's distributions.
  std::unique_ptr<const Refusal> refusal;  // If they make no distribution. That matters only once a variable has them.
};

struct PieceDeclarations {
  std::vector<Declaration> declarations;
  std::vector<Variable> listed;  // Those of each declaration in turn.
  Variables distributions;
  std::optional<Fault> fault;
};

void read_weights(Scanner& scanner, Declaration& declaration, Variables& distributions) {
  std::vector<double> weights;
  do {
    if (++declaration.size > kMaxDomainSize) {
      scanner.fail(fmt::format("the weights are past the limit of {} values", kMaxDomainSize));
    }
    weights.push_back(parse_weight(scanner.word(), scanner).value);
  } while (!scanner.at_end() && scanner.peek() != ':');
  try {
    declaration.distribution = distributions.intern(weights);
  } catch (const InvalidArgument& error) {
    declaration.refusal = std::make_unique<const Refusal>(Refusal{std::move(weights), error.what()});
  }
}

void read_declaration(Scanner& scanner, const Header& header, bool is_domain, PieceDeclarations& piece) {
  Declaration declaration;
  declaration.offset = scanner.offset();
  declaration.is_domain = is_domain;
  if (is_domain) {
    declaration.size = static_cast<std::uint32_t>(scanner.natural("the domain size", kMaxDomainSize));
    if (declaration.size == 0) scanner.fail("a domain needs at least one value");
  } else {
    read_weights(scanner, declaration, piece.distributions);
  }
  if (!scanner.at_end()) {
    if (!scanner.take(':')) scanner.fail_expected("':' before the variables");
    do {
      scanner.pace();
      piece.listed.push_back(variable_numbered(scanner.integer("a variable"), scanner, header));
      ++declaration.listed;
    } while (!scanner.at_end());
  }
  piece.declarations.push_back(std::move(declaration));
}

PieceDeclarations read_declarations(const Reading& reading, const Header& header, Range range) {
  PieceDeclarations result;
  result.fault = fault_of([&] {
    Buffer<char> storage;
    Scanner scanner(reading, range, storage);
    scanner.split_at_punctuation();
    while (scanner.next_statement()) {
      const std::string_view word = scanner.word();
      const bool is_domain = is_keyword(word, "domain");
      if (is_domain || is_keyword(word, "weights")) read_declaration(scanner, header, is_domain, result);
      scanner.line();
    }
  });
  result.distributions = std::move(result.distributions).as_batch();
  return result;
}

// Which statement of one kind holds for each variable.
class Assignment {
 public:
  Assignment(std::string_view keyword, std::size_t variables, const Variables& distributions)
      : keyword_(keyword), variables_(variables), distributions_(distributions) {}

  // Takes the statements in the order of the text.
  void add(const Declaration& declaration, std::span<const Variable> listed) {
    if (listed.empty()) return add_general(declaration);
    if (pages_.empty()) pages_.resize(variables_ / kPageSize + 1);
    for (const Variable variable : listed) {
      std::vector<const Declaration*>& page = pages_[variable / kPageSize];
      page.resize(kPageSize);
      const Declaration*& known = page[variable % kPageSize];
      if (known == nullptr) known = &declaration;
      if (known != &declaration && !agree(*known, declaration)) {
        throw Fault(declaration.offset, fmt::format("variable {} is in an earlier '{}' line that differs; remove one",
                                                    variable + 1, keyword_));
      }
    }
  }

  [[nodiscard]] bool lists_any() const { return !pages_.empty(); }

  // Null if there is none.
  [[nodiscard]] const Declaration* of(Variable variable) const {
    if (pages_.empty() || pages_[variable / kPageSize].empty()) return general_;
    const Declaration* listed = pages_[variable / kPageSize][variable % kPageSize];
    return listed == nullptr ? general_ : listed;
  }

 private:
  static constexpr std::size_t kPageSize = 256;

  [[nodiscard]] bool agree(const Declaration& a, const Declaration& b) const {
    const auto weights_of = [&](const Declaration& of) {
      return of.refusal ? std::span(of.refusal->weights) : distributions_.weights_in(of.distribution);
    };
    return a.size == b.size && (a.is_domain || std::ranges::equal(weights_of(a), weights_of(b)));
  }

  // After a list it could mean all variables or the remaining ones.
  void add_general(const Declaration& declaration) {
    if (lists_any()) {
      throw Fault(declaration.offset,
                  fmt::format("this '{}' line for all variables follows one for some; move it above that", keyword_));
    }
    if (general_ == nullptr) general_ = &declaration;
    if (!agree(*general_, declaration)) {
      throw Fault(declaration.offset,
                  fmt::format("an earlier '{}' line for all variables differs; remove one", keyword_));
    }
  }

  std::string_view keyword_;
  std::size_t variables_;
  const Variables& distributions_;
  const Declaration* general_ = nullptr;
  std::vector<std::vector<const Declaration*>> pages_;  // Filled as they are needed, so memory follows the file's size.
};

class DistributionMaker {
 public:
  explicit DistributionMaker(Variables& variables) : variables_(variables) {}

  // Returns any distribution if the statements make none; fault() then tells why.
  DistributionId distribution_of(Variable variable, const Declaration* domain, const Declaration* weights) {
    const std::size_t size = domain == nullptr ? 2 : domain->size;
    if (weights == nullptr) return unweighted(size, domain == nullptr ? 0 : domain->offset);
    if (fault_ && fault_->offset() <= weights->offset) return 0;
    if (weights->size != size) {
      fault_ =
          Fault(weights->offset, fmt::format("the line has {}, but variable {} has {}; match it with 'domain'",
                                             counted(weights->size, "weight"), variable + 1, counted(size, "value")));
      return 0;
    }
    if (weights->refusal) fault_ = Fault(weights->offset, weights->refusal->reason);
    return weights->distribution;
  }

  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }

 private:
  DistributionId unweighted(std::size_t size, Offset offset) {
    const auto [entry, is_new] = unweighted_.try_emplace(size, 0);
    if (!is_new) return entry->second;
    values_ += size;
    if (values_ > kMaxUnweightedValues) {
      keep_first(fault_, Fault(offset, fmt::format("the distinct domain sizes add up to more than the limit of {}",
                                                   kMaxUnweightedValues)));
      return 0;
    }
    return entry->second = variables_.intern(std::vector<double>(size, 1));
  }

  Variables& variables_;
  std::map<std::size_t, DistributionId> unweighted_;
  std::size_t values_ = 0;
  std::optional<Fault> fault_;
};

void add_variables(Variables& variables, std::size_t count, const Assignment& domains, const Assignment& weights,
                   const Runtime& runtime) {
  DistributionMaker maker(variables);
  StopPoll poll(runtime);
  const auto distribution_of = [&](Variable variable) {
    return maker.distribution_of(variable, domains.of(variable), weights.of(variable));
  };
  if (domains.lists_any() || weights.lists_any()) {
    for (const Variable variable : id_range(0, count)) {
      const std::size_t distributions = variables.distribution_count();
      variables.add(1, distribution_of(variable));
      poll.add(variables.distribution_count() > distributions ? variables.domain_size(variable) : 8);
    }
  } else {
    variables.add(count, distribution_of(0));
  }
  if (const std::optional<Fault>& fault = maker.fault()) throw Fault(*fault);
}

// The distributions of all pieces, under the numbers that their declarations then have.
Variables join_distributions(std::span<PieceDeclarations> pieces, Runtime& runtime) {
  std::vector<const Variables*> batches;
  for (const PieceDeclarations& piece : pieces) batches.push_back(&piece.distributions);
  Variables variables;
  const std::vector<Buffer<DistributionId>> ids = variables.adopt_distributions(batches, runtime);
  runtime.for_each(pieces.size(), [&](std::size_t index) {
    pieces[index].distributions = {};
    for (Declaration& declaration : pieces[index].declarations) {
      if (!declaration.is_domain && !declaration.refusal)
        declaration.distribution = ids[index][declaration.distribution];
    }
  });
  return variables;
}

}  // namespace

Variables read_csp_variables(const Reading& reading, const Header& header, std::span<const Range> pieces) {
  std::vector<PieceDeclarations> results = reading.runtime.map(Blocks(pieces.size(), 1), [&](const Block& block) {
    return read_declarations(reading, header, pieces[block.index]);
  });
  Variables variables = join_distributions(results, reading.runtime);
  Assignment domains("domain", header.variables, variables);
  Assignment weights("weights", header.variables, variables);
  for (const PieceDeclarations& result : results) {
    reading.runtime.check_stop();
    std::span<const Variable> listed = result.listed;
    for (const Declaration& declaration : result.declarations) {
      (declaration.is_domain ? domains : weights).add(declaration, listed.first(declaration.listed));
      listed = listed.subspan(declaration.listed);
    }
    if (result.fault) throw Fault(*result.fault);
  }
  add_variables(variables, header.variables, domains, weights, reading.runtime);
  return variables;
}

}  // namespace lllcount::io
