#include "io/psa/stages.hpp"

#include <map>

#include "io/psa/common_cause.hpp"
#include "model/circuit_access.hpp"
#include "model/system.hpp"

namespace lllcount::io::psa {
namespace {

using Signal = Circuit::Signal;

bool state_of(const Definition& house_event) {
  const std::vector<Element> contents = contents_of(house_event.element, 0, 1);
  if (contents.empty()) return false;
  if (tag_of(contents.front()) != "constant") refuse_element(contents.front());
  return truth_of(contents.front());
}

class Builder {
 public:
  Builder(Reading& reading, const Model& model)
      : reading_(reading), model_(model), expressions_(reading, model), signals_(model.size()) {
    CircuitAccess::heed_stops(circuit_, reading.runtime);
  }

  // All that the definition uses must have been added.
  void add(DefinitionId id) {
    const Definition& definition = model_[id];
    switch (definition.sort) {
      case Sort::gate:
        signals_[id] =
            Formulas{reading_, model_, circuit_, signals_}.signal_of(content_of(definition.element), definition);
        break;
      case Sort::basic_event:
        signals_[id] = definition.group ? add_member(definition, *definition.group) : add_basic_event(definition);
        break;
      case Sort::house_event:
        signals_[id] = Circuit::constant(state_of(definition));
        break;
      case Sort::parameter:
        expressions_.settle_parameter(id);
        break;
      case Sort::group:
        groups_.try_emplace(id, definition, expressions_);
        break;
    }
  }

  Instance finish(DefinitionId top) {
    if (reading_.options.mission_time && !expressions_.used_mission_time()) {
      warn(reading_, model_[top].element, "nothing below " + model_[top].shown() + " depends on --mission-time");
    }
    Instance instance = circuit_.instance(signals_[top]);
    InstanceAccess::system(instance).names =
        std::make_shared<const Names>(Names{model_[top].public_name(), std::move(event_names_)});
    return instance;
  }

 private:
  Signal add_event(std::string name, Number probability) {
    event_names_.push_back(std::move(name));
    return circuit_.add_event(probability.value, probability.complement);
  }

  Signal add_basic_event(const Definition& event) {
    if (contents_of(event.element).empty())
      fail(event.element, event.shown() + " has no probability; give it a <float>");
    return add_event(event.public_name(), expressions_.probability_of(content_of(event.element), event));
  }

  Signal add_member(const Definition& member, DefinitionId group) {
    std::vector<Signal> inputs;
    for (const Cause& cause : groups_.at(group).causes_of(member)) {
      const auto [entry, is_new] = causes_.try_emplace({group, cause.key});
      if (is_new) entry->second = add_event(cause.name, cause.probability);
      inputs.push_back(entry->second);
    }
    return circuit_.any_of(inputs);
  }

  Reading& reading_;
  const Model& model_;
  Expressions expressions_;
  Circuit circuit_;
  std::vector<Signal> signals_;  // By definition.
  std::vector<std::string> event_names_;
  std::map<DefinitionId, CommonCauses> groups_;
  std::map<std::pair<DefinitionId, std::size_t>, Signal> causes_;  // By group and key.
};

}  // namespace

Instance read_tree(Reading& reading, std::span<const Element> roots) {
  const Model model(reading, roots);
  refuse_cycles(model);
  const DefinitionId top = choose_top(model, reading.options.top);
  Builder builder(reading, model);
  DefinitionId current = top;
  try {
    for (const DefinitionId id : reached_from(model, top)) {
      reading.runtime.check_stop();
      current = id;
      builder.add(id);
    }
    return builder.finish(top);
  } catch (const InvalidArgument& past_limit) {
    fail(model[current].element, model[current].shown() + ": " + past_limit.what());
  }
}

}  // namespace lllcount::io::psa
