// A component's views of itself.
#include "prepared/component.hpp"

#include <algorithm>

#include "base/stack_map.hpp"
#include "model/rewrite.hpp"
#include "prepared/prepared.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {
namespace {

// With their own distributions only, so that the cost does not grow with the rest of the instance.
Variables some_variables(const Variables& source, std::span<const Variable> numbers, const Runtime& runtime) {
  Variables variables;
  if (numbers.empty()) return variables;
  if (source.share_one_distribution()) {
    variables.add(numbers.size(), variables.intern(source.weights_in(source.distribution_of(0))));
    return variables;
  }
  StackMap<DistributionId> own;
  StopPoll poll(runtime);
  for (const Variable number : numbers) {
    const auto [place, is_new] = own.insert(source.distribution_of(number));
    poll.add(is_new ? source.domain_size(number) : 1);
    if (is_new) own[place] = variables.intern(source.weights_in(source.distribution_of(number)));
    variables.add(1, own[place]);
  }
  return variables;
}

}  // namespace

Component::Component(Prepared& prepared, Buffer<ComponentId> ids) : prepared_(&prepared), ids_(std::move(ids)) {
  assert(std::ranges::is_sorted(ids_));
  for (const ComponentId id : ids_) {
    const Prepared::Summary& summary = prepared.summaries_[id];
    constraints_ += prepared.partition().members(id).size();
    size_ += summary.size;
    has_oracle_ = has_oracle_ || summary.has_oracle;
    has_circuit_ = has_circuit_ || summary.has_circuit;
  }
}

Component Component::around(Prepared& prepared, ConstraintId root) {
  Component component(prepared, {prepared.problem().component_of(root)});
  component.root_ = root;
  return component;
}

Component Component::of_free(Prepared& prepared, Buffer<Variable> variables) {
  auto system = std::make_shared<System>();
  system->variables = some_variables(prepared.system().variables, variables, prepared.runtime());
  Component component(prepared, {});
  component.own_ = std::make_shared<const Own>(Own{std::move(system), std::move(variables)});
  return component;
}

Component Component::where(const std::function<bool(ComponentId)>& keep) const {
  Buffer<ComponentId> kept;
  std::ranges::copy_if(ids_, std::back_inserter(kept), keep);
  return kept.size() == ids_.size() ? *this : Component(*prepared_, std::move(kept));
}

bool Component::counts_failures() const { return prepared_->source().counts_failures; }

bool Component::is_all() const { return constraints_ == prepared_->system().size() && !ids_.empty(); }

const Component::Own& Component::own() const {
  if (own_) return *own_;
  Runtime& runtime = prepared_->runtime();
  own_ = std::make_shared<const Own>(
      is_all() ? Own{prepared_->system_, all_ids(prepared_->system().variables.size(), runtime)} : cut());
  return *own_;
}

Component::Own Component::cut() const {
  constexpr std::size_t kAhead = 4;
  const System& source = prepared_->system();
  const std::span<Variable> numbers = prepared_->new_numbers();
  auto system = std::make_shared<System>();
  Buffer<Variable> variables;
  const struct Forget {
    std::span<Variable> numbers;
    const Buffer<Variable>& variables;
    ~Forget() {
      for (const Variable variable : variables) numbers[variable] = Prepared::kNoVariable;
    }
  } on_return{numbers, variables};

  system->literals.reserve(std::min(static_cast<std::size_t>(size_) - constraints_, source.literals.size()));
  system->starts.reserve(constraints_ + 1);
  std::vector<ConstraintId> scratch;
  std::vector<Literal> scope;
  StopPoll poll(prepared_->runtime());
  for (const ComponentId id : ids_) {
    const std::span<const ConstraintId> members = prepared_->members(id, scratch);
    for (std::size_t index = 0; index < members.size(); ++index) {
      for (const Literal literal : source.scope(members[std::min(index + kAhead, members.size() - 1)]))
        prefetch(&numbers[literal.variable]);
      scope.clear();
      for (const Literal literal : source.scope(members[index])) {
        if (numbers[literal.variable] == Prepared::kNoVariable) {
          variables.push_back(Variable{literal.variable});
          numbers[literal.variable] = static_cast<Variable>(variables.size() - 1);
        }
        scope.push_back({numbers[literal.variable], literal.value});
      }
      system->append_from(source, members[index], scope);
      poll.add(scope.size());
    }
  }
  system->variables = some_variables(source.variables, variables, prepared_->runtime());
  return {std::move(system), variables};
}

const Indexed& Component::indexed() const {
  if (is_all() && !prepared_->is_analysed()) return prepared_->indexed();
  return indexed_ ? *indexed_ : indexed_.emplace(own().system, prepared_->runtime());
}

Target Component::target() const {
  const Problem& problem = prepared_->problem();
  if (root_) return {*root_, *root_ + 1, problem.asserted, {}};
  Target target{0, is_empty() ? 0 : problem.asserted, 0, {}};
  if (is_empty() || ids_.size() == prepared_->component_count()) return target;
  target.components.resize(prepared_->component_count());
  for (const ComponentId id : ids_) target.components.set(id);
  return target;
}

const std::shared_ptr<const bitslice::Network>& Component::sliced(bool sums_out) const {
  assert(!root_ && (prepared_->is_analysed() || !sums_out));
  std::shared_ptr<const bitslice::Network>& network = sliced_[sums_out ? 1 : 0];
  if (network) return network;
  Runtime& runtime = prepared_->runtime();
  return network = prepared_->is_analysed()
                       ? std::make_shared<const bitslice::Network>(prepared_->problem(), target(), runtime, sums_out)
                       : std::make_shared<const bitslice::Network>(indexed(), runtime);
}

}  // namespace lllcount
