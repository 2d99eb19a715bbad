#include "queries/marginals/flow.hpp"

#include <limits>

#include "model/kinds/probabilities.hpp"

namespace lllcount::marginal_query {
namespace {

using exact::Tape;

// For each sum that a walk reaches: its shares, the values behind them, and the settings that it names.
constexpr double kRoundoffsPerVisit = 256;
constexpr double kLongRoundoff = std::numeric_limits<long double>::epsilon() / kRoundoff;
// What is left over for a variable that every walk sets is rounding, and not a probability.
constexpr long double kNoise = 64 * kRoundoff;

}  // namespace

// A term's factors have lower places, so a sum's flow is complete when its turn comes.
Flow::Flow(const Tape& tape, Tape::Code root, const Variables& variables, const Runtime& runtime)
    : variables_(variables), first_value_(variables.size() + 1), flows_(Tape::is_place(root) ? root + 1 : 0) {
  for (const Variable variable : id_range(0, variables.size())) {
    first_value_[variable + 1] = first_value_[variable] + variables.domain_size(variable);
  }
  arrivals_.resize(first_value_.back());
  send(tape, root, 1);
  for (auto sum = static_cast<Tape::Code>(flows_.size()); sum-- > 0;) {
    if (sum % 65536 == 0) runtime.check_stop();
    const double flow = flows_[sum];
    if (flow == 0) continue;
    visits_ += flow;
    double before = 0;
    for (Tape::Code place = sum; before < 1; before = tape[place++].share) {
      const Tape::Term& term = tape[place];
      send(tape, term.left, flow * (term.share - before));
      send(tape, term.right, flow * (term.share - before));
    }
  }
  flows_ = {};
}

inline void Flow::send(const Tape& tape, Tape::Code code, double flow) {
  if (Tape::is_place(code)) {
    roundoffs_ += flows_[code] += flow;
    return;
  }
  if (code == 0) return;
  const Tape::Choice choice = tape.choice_of(code);
  if (choice.variable >= variables_.size()) return;
  Arrivals& arrivals = arrivals_[first_value_[choice.variable] + choice.value];
  (choice.others ? arrivals.avoided : arrivals.chosen) += flow;
  roundoffs_ += kLongRoundoff;
}

// A variable that the walk does not set, or only keeps from one value, goes by its plain probabilities.
void Flow::probabilities_of(Variable variable, std::vector<double>& probabilities) const {
  const std::span<const double> plain = variables_.probabilities(variable);
  const std::span<const Arrivals> arrivals = std::span(arrivals_).subspan(first_value_[variable], plain.size());
  long double unset = 1;
  for (const Arrivals& at : arrivals) unset -= at.chosen + at.avoided;
  const auto avoiding = [&](Value value) {
    return arrivals[value].avoided == 0 ? 0 : arrivals[value].avoided / probability_of_others(plain, value);
  };
  // Each value gets the shares of those that avoid another, summed from both sides so that nothing cancels.
  probabilities.resize(plain.size());
  long double factor = unset > kNoise ? unset : 0;
  for (const Value value : id_range(0, plain.size())) {
    probabilities[value] = static_cast<double>(arrivals[value].chosen + factor * plain[value]);
    factor += avoiding(value);
  }
  factor = 0;
  for (auto value = static_cast<Value>(plain.size()); value-- > 0;) {
    probabilities[value] += static_cast<double>(factor * plain[value]);
    factor += avoiding(value);
  }
}

// Once for a value's own flow, and once for what is left unset.
double Flow::error() const { return 2.01 * (kRoundoffsPerVisit * visits_ + roundoffs_) * kRoundoff; }

}  // namespace lllcount::marginal_query
