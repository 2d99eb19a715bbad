#include "io/psa/stages.hpp"

#include <fmt/format.h>

namespace lllcount::io::psa {
namespace {

// Depth first, on a stack of its own: a chain of gates may be millions long.
class Walk {
 public:
  explicit Walk(const Model& model) : model_(model), states_(model.size(), State::unseen) {}

  void visit(DefinitionId start) {
    enter(start);
    while (!path_.empty()) {
      model_.check_stop();
      Step& step = path_.back();
      const std::vector<DefinitionId>& uses = model_[step.id].uses;
      if (step.next < uses.size()) {
        enter(uses[step.next++]);
        continue;
      }
      states_[step.id] = State::finished;
      finished_.push_back(step.id);
      path_.pop_back();
    }
  }

  [[nodiscard]] const std::vector<DefinitionId>& finished() const { return finished_; }

 private:
  enum class State : std::uint8_t { unseen, on_path, finished };
  struct Step {
    DefinitionId id;
    std::size_t next;
  };

  void enter(DefinitionId id) {
    if (states_[id] == State::on_path) refuse_cycle(id);
    if (states_[id] == State::finished) return;
    states_[id] = State::on_path;
    path_.push_back({id, 0});
  }

  [[noreturn]] void refuse_cycle(DefinitionId id) const {
    std::vector<std::string> names;
    for (auto step = std::ranges::find(path_, id, &Step::id) + 1; step != path_.end(); ++step) {
      names.push_back(model_[step->id].public_name());
    }
    fail(model_[id].element, fmt::format("there is a cycle: {} uses itself{}", model_[id].shown(),
                                         names.empty() ? "" : " through " + show_names(names)));
  }

  const Model& model_;
  std::vector<State> states_;
  std::vector<Step> path_;
  std::vector<DefinitionId> finished_;
};

template <class Test>
std::vector<DefinitionId> gates_where(const Model& model, const Test& test) {
  std::vector<DefinitionId> gates;
  for (DefinitionId id = 0; id < model.size(); ++id) {
    model.check_stop();
    if (model[id].sort == Sort::gate && test(id)) gates.push_back(id);
  }
  return gates;
}

std::vector<DefinitionId> roots_of(const Model& model) {
  std::vector<bool> used(model.size());
  for (DefinitionId id = 0; id < model.size(); ++id) {
    for (const DefinitionId other : model[id].uses) used[other] = true;
  }
  return gates_where(model, [&](DefinitionId id) { return !used[id]; });
}

// A private gate goes by its bare name only if no other gate has a better claim to it.
std::vector<DefinitionId> gates_called(const Model& model, const std::string& name) {
  std::vector<DefinitionId> gates =
      gates_where(model, [&](DefinitionId id) { return model[id].public_name() == name || model[id].path() == name; });
  return gates.empty() ? gates_where(model, [&](DefinitionId id) { return model[id].name == name; }) : gates;
}

std::string listed(const Model& model, const std::vector<DefinitionId>& ids) {
  std::vector<std::string> names;
  names.reserve(ids.size());
  for (const DefinitionId id : ids) names.push_back(model[id].public_name());
  return show_names(names);
}

}  // namespace

void refuse_cycles(const Model& model) {
  Walk walk(model);
  for (DefinitionId id = 0; id < model.size(); ++id) walk.visit(id);
}

DefinitionId choose_top(const Model& model, const std::optional<std::string>& name) {
  const std::vector<DefinitionId> roots = roots_of(model);
  if (roots.empty()) throw Fault(kNowhere, "the model defines no gate");
  const std::vector<DefinitionId> gates = name ? gates_called(model, *name) : roots;
  if (gates.size() == 1) return gates.front();
  if (name && gates.empty()) {
    const auto near = gates_where(model, [&](DefinitionId id) { return model[id].is_nearly_called(*name); });
    if (!near.empty()) {
      throw Fault(kNowhere, "there is no gate " + show_name(*name) + advice_on_case(model[near.front()].public_name()));
    }
    throw Fault(kNowhere, fmt::format("there is no gate {}; at the top of the model: {}", show_name(*name),
                                      listed(model, roots)));
  }
  throw Fault(kNowhere,
              fmt::format("{} gates are {}; choose one with --top: {}", gates.size(),
                          name ? "called " + show_name(*name) : "at the top of the model", listed(model, gates)));
}

std::vector<DefinitionId> reached_from(const Model& model, DefinitionId top) {
  Walk walk(model);
  walk.visit(top);
  return walk.finished();
}

}  // namespace lllcount::io::psa
