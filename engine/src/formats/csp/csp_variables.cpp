#include "formats/csp/csp_variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "formats/weight.hpp"

namespace lllcount::formats {
namespace {

// A short file could otherwise ask for gigabytes, by naming every domain size once.
constexpr std::size_t kMaxUnweightedValues = 10'000'000;

// One `domain` or `weights` statement.
struct Declaration {
  Offset offset = 0;
  std::size_t size = 0;
  std::vector<double> weights;   // Empty for a domain.
  std::vector<Variable> listed;  // Empty for all variables.
  std::optional<LawId> law;
};

struct PieceDeclarations {
  std::vector<Declaration> declarations;
  std::optional<Fault> fault;
};

Declaration read_declaration(Scanner& scanner, const Header& header, bool is_domain) {
  Declaration declaration;
  declaration.offset = scanner.offset();
  if (is_domain) {
    declaration.size = scanner.natural("the domain size", kMaxDomainSize);
    if (declaration.size == 0) scanner.fail("a domain needs at least one value");
  } else {
    do {
      if (++declaration.size > kMaxDomainSize) {
        scanner.fail(fmt::format("the weights are past the limit of {} values", kMaxDomainSize));
      }
      declaration.weights.push_back(parse_weight(scanner.word(), scanner).value);
    } while (!scanner.at_end() && scanner.peek() != ':');
  }
  if (scanner.at_end()) return declaration;
  if (!scanner.take(':')) scanner.fail_expected("':' before the variables");
  do {
    declaration.listed.push_back(variable_numbered(scanner.integer("a variable"), scanner, header));
  } while (!scanner.at_end());
  return declaration;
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
      if (is_domain || is_keyword(word, "weights")) {
        result.declarations.push_back(read_declaration(scanner, header, is_domain));
      }
      scanner.line();
    }
  });
  return result;
}

// Which statement of one kind holds for each variable.
class Assignment {
 public:
  Assignment(std::string_view keyword, std::size_t variables) : keyword_(keyword), variables_(variables) {}

  // Takes the statements in the order of the text.
  void add(Declaration& declaration) {
    if (declaration.listed.empty()) return add_general(declaration);
    if (pages_.empty()) pages_.resize(variables_ / kPageSize + 1);
    for (const Variable variable : declaration.listed) {
      std::vector<Declaration*>& page = pages_[variable / kPageSize];
      page.resize(kPageSize);
      Declaration*& known = page[variable % kPageSize];
      if (known == nullptr) known = &declaration;
      if (known != &declaration && !agree(*known, declaration)) {
        throw Fault(declaration.offset, fmt::format("variable {} is in an earlier '{}' line that differs; remove one",
                                                    variable + 1, keyword_));
      }
    }
  }

  [[nodiscard]] bool lists_any() const { return !pages_.empty(); }

  // Null if there is none.
  [[nodiscard]] Declaration* of(Variable variable) const {
    if (pages_.empty() || pages_[variable / kPageSize].empty()) return general_;
    Declaration* listed = pages_[variable / kPageSize][variable % kPageSize];
    return listed == nullptr ? general_ : listed;
  }

 private:
  static constexpr std::size_t kPageSize = 256;

  static bool agree(const Declaration& a, const Declaration& b) { return a.size == b.size && a.weights == b.weights; }

  // After a list it could mean all variables or the remaining ones.
  void add_general(Declaration& declaration) {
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
  Declaration* general_ = nullptr;
  std::vector<std::vector<Declaration*>> pages_;  // Filled as they are needed, so memory follows the file's size.
};

class LawMaker {
 public:
  explicit LawMaker(Variables& variables) : variables_(variables) {}

  // Returns any law if the statements make none; fault() then tells why.
  LawId law_of(Variable variable, const Declaration* domain, Declaration* weights) {
    const std::size_t size = domain == nullptr ? 2 : domain->size;
    if (weights == nullptr) return unweighted(size, domain == nullptr ? 0 : domain->offset);
    if (fault_ && fault_->offset() <= weights->offset) return 0;
    if (weights->size != size) {
      fault_ =
          Fault(weights->offset, fmt::format("the line has {}, but variable {} has {}; match it with 'domain'",
                                             counted(weights->size, "weight"), variable + 1, counted(size, "value")));
      return 0;
    }
    try {
      if (!weights->law) weights->law = variables_.intern(weights->weights);
    } catch (const InvalidArgument& error) {
      fault_ = Fault(weights->offset, error.what());
    }
    return weights->law.value_or(0);
  }

  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }

 private:
  LawId unweighted(std::size_t size, Offset offset) {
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
  std::map<std::size_t, LawId> unweighted_;
  std::size_t values_ = 0;
  std::optional<Fault> fault_;
};

Variables make_variables(std::size_t count, const Assignment& domains, const Assignment& weights,
                         const Runtime& runtime) {
  Variables variables;
  LawMaker maker(variables);
  const auto law_of = [&](Variable variable) {
    return maker.law_of(variable, domains.of(variable), weights.of(variable));
  };
  if (domains.lists_any() || weights.lists_any()) {
    for (const Variable variable : id_range(0, count)) {
      if (variable % 4096 == 0) runtime.check_stop();
      variables.add(1, law_of(variable));
    }
  } else {
    variables.add(count, law_of(0));
  }
  if (const std::optional<Fault>& fault = maker.fault()) throw Fault(*fault);
  return variables;
}

}  // namespace

Variables read_csp_variables(const Reading& reading, const Header& header, std::span<const Range> pieces) {
  std::vector<PieceDeclarations> results = reading.runtime.map(Blocks(pieces.size(), 1), [&](const Block& block) {
    return read_declarations(reading, header, pieces[block.index]);
  });
  Assignment domains("domain", header.variables);
  Assignment weights("weights", header.variables);
  for (PieceDeclarations& result : results) {
    reading.runtime.check_stop();
    for (Declaration& declaration : result.declarations) {
      (declaration.weights.empty() ? domains : weights).add(declaration);
    }
    if (result.fault) throw Fault(*result.fault);
  }
  return make_variables(header.variables, domains, weights, reading.runtime);
}

}  // namespace lllcount::formats
