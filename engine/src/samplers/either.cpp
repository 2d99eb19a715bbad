#include "samplers/either.hpp"

#include "model/kinds.hpp"
#include "model/kinds/probabilities.hpp"
#include "model/prior_sampler.hpp"

namespace lllcount::samplers {
namespace {

class Either {
 public:
  Either(const System& system, ConstraintId circuit, ExtendedFloat probability, Conditioner violate_circuit,
         const Runtime& runtime)
      : system_(system),
        circuit_(circuit),
        violate_circuit_(std::move(violate_circuit)),
        prior_(system.variables),
        runtime_(runtime) {
    StopPoll poll(runtime);
    ExtendedFloat mass;
    for (const ConstraintId id : id_range(0, system.size())) {
      running_mass_.push_back(mass +=
                              id == circuit ? probability : violation_probability(system[id], system.variables, poll));
    }
  }

  // The rows that pick the circuit go down its count together.
  void operator()(std::span<Value> rows, Stream& stream) const {
    const std::size_t width = system_.variables.size();
    std::vector<std::span<Value>> waiting;
    std::vector<Value> together;
    for (; !rows.empty(); rows = rows.subspan(width)) {
      if (violates_another(rows.first(width), stream)) continue;
      waiting.push_back(rows.first(width));
      together.insert(together.end(), waiting.back().begin(), waiting.back().end());
    }
    if (!waiting.empty()) violate_circuit_(together, stream);
    for (std::size_t index = 0; index < waiting.size(); ++index) {
      std::ranges::copy(std::span(together).subspan(index * width, width), waiting[index].begin());
    }
  }

 private:
  // False, with the row still free, if the circuit is picked.
  bool violates_another(std::span<Value> row, Stream& stream) const {
    std::vector<Value> values;
    const auto is_violated_by_row = [&](ConstraintId id) {
      values.clear();
      for (const Literal literal : system_.scope(id)) values.push_back(row[literal.variable]);
      return is_violated(system_[id], values);
    };
    StopPoll poll(runtime_);
    for (ViolationSampler sampler;; prior_.draw_all(row, stream)) {
      const auto id = static_cast<ConstraintId>(index_among_totals(running_mass_, stream.uniform()));
      if (id == circuit_) return false;
      runtime_.check_stop();
      const std::span<const Literal> scope = system_.scope(id);
      values.resize(scope.size());
      sampler.prepare(system_[id], system_.variables, poll);
      sampler.draw(stream, values, poll);
      for (std::size_t at = 0; at < scope.size(); ++at) row[scope[at].variable] = values[at];
      if (!is_violated_by_row(circuit_) && std::ranges::none_of(id_range(0, id), is_violated_by_row)) return true;
    }
  }

  const System& system_;
  ConstraintId circuit_;
  Conditioner violate_circuit_;
  PriorSampler prior_;
  const Runtime& runtime_;
  std::vector<ExtendedFloat> running_mass_;
};

}  // namespace

Conditioner with_other_failures(const Component& component, ExtendedFloat probability, Conditioner violate_circuit,
                                const Runtime& runtime) {
  const System& system = component.system();
  const auto ids = id_range(0, system.size());
  const ConstraintId circuit = *std::ranges::find(ids, Kind::circuit, [&](ConstraintId id) { return system.kind(id); });
  return Either(system, circuit, probability, std::move(violate_circuit), runtime);
}

}  // namespace lllcount::samplers
