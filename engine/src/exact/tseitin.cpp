#include "exact/tseitin.hpp"

#include <array>
#include <numeric>

#include "model/aig.hpp"

namespace lllcount {
namespace {

// Up to this probability of failure, its complement is found by subtraction, which magnifies the error this much at
// most.
constexpr double kSubtractedUpTo = 0.9;
constexpr double kMagnification = 10;

Literal negated(Literal literal) { return {literal.variable, static_cast<Polarity>(literal.value ^ 1U)}; }

// The literal that says that a wire is true.
Literal literal_of(Aig::Wire wire, const Constraint& circuit, Variable first_gate) {
  const std::size_t node = wire / 2;
  const std::size_t inputs = circuit.literals.size();
  return {node < inputs ? circuit.literals[node].variable : static_cast<Variable>(first_gate + node - inputs),
          static_cast<Polarity>(wire % 2)};
}

}  // namespace

TseitinEncoding::TseitinEncoding(const System& source, std::span<const ConstraintId> members)
    : source_(source), members_(members) {
  if (source.payloads.empty()) return;
  const auto circuits = std::ranges::count(members, Kind::circuit, [&](ConstraintId id) { return source.kind(id); });
  assert(circuits <= 1 && "no reader or builder makes a second circuit");
  if (circuits == 0) return;
  encoded_.emplace().variables = source.variables;
  const auto first_gate = static_cast<Variable>(source.variables.size());
  Constraint circuit;
  for (const ConstraintId id : members) {
    const Constraint member = source[id];
    if (member.kind == Kind::circuit) {
      circuit = member;
      output_ =
          encoded_->append(Kind::nogood, std::array{literal_of(member.payload->circuit->output, member, first_gate)});
    } else {
      encoded_->append_from(source, id, member.literals);
    }
  }
  define_gates(circuit, first_gate);
  encoded_ids_.resize(encoded_->size());
  std::iota(encoded_ids_.begin(), encoded_ids_.end(), 0);
}

void TseitinEncoding::define_gates(const Constraint& circuit, Variable first_gate) {
  const Aig& aig = *circuit.payload->circuit;
  gates_ = aig.gates();
  encoded_->variables.add(gates_, encoded_->variables.intern(std::array{1.0, 1.0}));
  std::vector<Literal> all_true;
  for (const Variable gate : id_range(first_gate, first_gate + aig.gates())) {
    all_true.clear();
    for (const Aig::Wire wire : aig.wires_of(gate - first_gate))
      all_true.push_back(literal_of(wire, circuit, first_gate));
    if (const std::size_t needed = aig.needed[gate - first_gate]; needed < all_true.size()) {
      define_vote({gate, 0}, all_true, needed);
      std::ranges::transform(all_true, all_true.begin(), negated);
      define_vote({gate, 1}, all_true, all_true.size() - needed + 1);
      continue;
    }
    for (const Literal input : all_true) encoded_->append(Kind::nogood, std::array{negated(input), Literal{gate, 1}});
    all_true.push_back({gate, 0});
    encoded_->append(Kind::nogood, all_true);
  }
}

// Forbids `gate` together with `needed` of the inputs. A switch, which is tied to the gate, scores what is then missing
// to pass the bound.
void TseitinEncoding::define_vote(Literal gate, std::vector<Literal> inputs, std::size_t needed) {
  const auto bound = static_cast<std::uint32_t>(inputs.size());
  std::vector<double> weights(inputs.size() - needed + 2);
  weights.front() = weights.back() = 1;
  const auto own = static_cast<Variable>(encoded_->variables.size());
  encoded_->variables.add(1, encoded_->variables.intern(weights));
  ++gates_;
  encoded_->append(Kind::nogood, std::array{gate, Literal{own, 0}});
  encoded_->append(Kind::nogood, std::array{negated(gate), Literal{own, static_cast<Polarity>(weights.size() - 1)}});
  inputs.push_back({own, kRisingPolarity});
  encoded_->append(Kind::sum, inputs, bound);
}

// The counter's own complement would include the gates that disagree with their inputs. So failure is summed from its
// two cases: another member is violated, or they all hold and the output is true.
std::optional<ExactProbability> TseitinEncoding::probability(ExactCounter& counter, double budget) {
  const auto find = [&](std::span<const ConstraintId> violated, std::span<const ConstraintId> holding) {
    const std::optional<ExactProbability> found = counter.probability(system(), violated, holding, budget);
    steps_ += counter.steps();
    return found;
  };
  if (!encoded_) return find({}, members_);
  std::vector<ConstraintId> others = encoded_ids_;
  std::erase(others, output_);

  const std::optional<ExactProbability> top = find({&output_, 1}, others);
  const std::optional<ExactProbability> rest =
      top ? find({}, std::span(others).first(members_.size() - 1)) : std::nullopt;
  if (!top || !rest) return std::nullopt;
  const ExtendedFloat fails = rest->fails + top->happens * scale();
  const double roundoffs = std::max(top->roundoffs, rest->roundoffs) + 1;
  if (fails <= kSubtractedUpTo) return ExactProbability{excess(1, fails), fails, kMagnification * roundoffs + 1};

  const std::optional<ExactProbability> holding = find({}, all());
  if (!holding) return std::nullopt;
  return ExactProbability{holding->happens * scale(), fails, std::max(roundoffs, holding->roundoffs)};
}

std::optional<ExactCount> TseitinEncoding::count(ExactCounter& counter, double budget) {
  std::optional<ExactCount> found = counter.count(system(), all(), budget);
  steps_ += counter.steps();
  if (found) found->assignments >>= gates_;
  return found;
}

}  // namespace lllcount
