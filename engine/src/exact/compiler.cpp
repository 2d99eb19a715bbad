#include "exact/compiler.hpp"

#include "exact/exact.hpp"
#include "exact/recording.hpp"
#include "exact/solver.hpp"

namespace lllcount {

struct CircuitCompiler::State {
  State(const System& source, const CircuitRules& rules, bool of_failure, const Runtime& runtime)
      : system(source), builder(source.variables, rules, of_failure), meter(runtime, nullptr, &builder) {}

  const System& system;
  exact::CircuitBuilder builder;
  exact::Meter meter;
  exact::ResidualFormula formula{meter};
  exact::Solver<exact::Recording> solver{formula, meter, ExactCounter::kDefaultCacheBytes};
  exact::Recorded root = exact::Recorded::one();
  bool is_full = false;
};

CircuitCompiler::CircuitCompiler(const System& system, const CircuitRules& rules, bool of_failure,
                                 const Runtime& runtime)
    : state_(std::make_unique<State>(system, rules, of_failure, runtime)) {}

CircuitCompiler::~CircuitCompiler() = default;

CircuitCompiler::Ending CircuitCompiler::add(std::span<const ConstraintId> violated,
                                             std::span<const ConstraintId> holding, double budget) {
  auto& [system, builder, meter, formula, solver, root, is_full] = *state_;
  if (is_full) return Ending::finished;
  if (!builder.has_room()) return Ending::out_of_room;
  const std::uint64_t before = builder.size();
  Ending ending = Ending::finished;
  meter.start(budget);
  try {
    const exact::Recording::Outcome outcome = solver.run(formula.load(system, violated, holding));
    root = builder.product(root, builder.keeps_failure() ? outcome.fails : outcome.happens);
  } catch (const exact::WindowIsFull&) {
    is_full = true;
  } catch (const exact::OutOfSteps&) {
    ending = Ending::out_of_steps;
  } catch (const exact::OutOfRoom&) {
    ending = Ending::out_of_room;
  } catch (const std::bad_alloc&) {
    if (builder.has_windows()) throw;  // A later window must find the same terms.
    ending = Ending::out_of_room;
  }
  solver.forget();
  if (ending != Ending::finished) builder.truncate(before);
  return ending;
}

ExtendedFloat CircuitCompiler::probability() const { return state_->root.value(); }

double CircuitCompiler::steps() const { return state_->meter.steps(); }

ArithmeticCircuit CircuitCompiler::finish() && { return std::move(state_->builder).finish(state_->root); }

}  // namespace lllcount
