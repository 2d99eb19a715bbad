#include "io/psa/stages.hpp"

#include <fmt/format.h>

#include "io/psa/expressions.hpp"
#include "model/system.hpp"

namespace lllcount::io::psa {
namespace {

using Probabilities = std::unordered_map<std::string, Number>;

// A gate or a sequence has one result for each initiating event and phase.
std::string title_of(Element result) {
  std::string title;
  for (const char* qualifier : {"initiating-event", "alignment", "phase"}) {
    if (const auto value = find_attribute(result, qualifier)) title.append(*value) += '.';
  }
  return title.append(attribute_of(result, "name"));
}

Element choose_sum(Element results, const std::optional<std::string>& name) {
  std::vector<std::string> titles;
  std::vector<Element> fitting;
  for (const Element sum : results.children("sum-of-products")) {
    const std::string& title = titles.emplace_back(title_of(sum));
    if (title == name) return sum;
    if (!name || title.ends_with('.' + *name)) fitting.push_back(sum);
  }
  if (fitting.size() == 1) return fitting.front();
  if (titles.empty()) throw Fault(kNowhere, "this <report> has no <sum-of-products> among its <results>");
  throw Fault(kNowhere,
              fmt::format("{}choose one of the report's lists of cut sets with --top: {}",
                          name && fitting.empty() ? "there is no " + show_name(*name) + "; " : "", show_names(titles)));
}

// A cause of a common-cause group is an independent event like any other.
std::string name_of(Element event) {
  if (tag_of(event) == "basic-event") {
    contents_of(event, 0, 0);
    return std::string(attribute_of(event, "name"));
  }
  if (tag_of(event) != "ccf-event") refuse_element(event);
  std::string name = fmt::format("{}[", attribute_of(event, "ccf-group"));
  for (const Element member : contents_of(event, 1)) name.append(attribute_of(member, "name")) += ' ';
  name.back() = ']';
  return name;
}

// Only the table of importances has the events' own probabilities. Those of the products do not determine them.
Probabilities probabilities_for(Element sum, const Runtime& runtime) {
  const std::string title = title_of(sum);
  Probabilities probabilities;
  for (const Element table : sum.parent().children("importance")) {
    if (title_of(table) != title) continue;
    for (const Element event : contents_of(table)) {
      runtime.check_stop();
      const std::string name = name_of(event);
      const Definition owner{Sort::basic_event, event, "", name, false};
      if (!probabilities.emplace(name, as_probability(number_of(event, "probability"), event, owner)).second) {
        fail(event, owner.shown() + " is listed twice");
      }
    }
  }
  return probabilities;
}

class CutSets {
 public:
  CutSets(Element sum, const Runtime& runtime)
      : probabilities_(probabilities_for(sum, runtime)), names_{title_of(sum), {}} {}

  void add(Element product) {
    if (tag_of(product) != "product") refuse_element(product);
    std::vector<int> clause;  // It is violated when the product is true.
    for (const Element literal : contents_of(product)) {
      clause.push_back(tag_of(literal) == "not" ? number_for(content_of(literal)) : -number_for(literal));
    }
    instance_.add_clause(clause);
  }

  Instance finish() {
    instance_.set_counts_failures(true);
    InstanceAccess::system(instance_).names = std::make_shared<const Names>(std::move(names_));
    return std::move(instance_);
  }

 private:
  // From 1.
  int number_for(Element event) {
    const auto [entry, is_new] = numbers_.try_emplace(name_of(event), static_cast<int>(numbers_.size()) + 1);
    if (!is_new) return entry->second;
    const auto known = probabilities_.find(entry->first);
    if (known == probabilities_.end()) {
      fail(event,
           fmt::format(
               "the report has no probability for {}; run SCRAM with '--importance true', or read the model itself",
               show_name(entry->first)));
    }
    instance_.set_weights(instance_.add_variables(1), {known->second.complement, known->second.value});
    names_.variables.push_back(entry->first);
    return entry->second;
  }

  Probabilities probabilities_;
  Names names_;
  std::unordered_map<std::string, int> numbers_;
  Instance instance_;
};

void check_number_of_products(Reading& reading, Element sum, std::size_t found) {
  if (!find_attribute(sum, "products") || natural_of(sum, "products") == found) return;
  const std::string cause =
      fmt::format("the report declares {}, but has {}", counted(natural_of(sum, "products"), "product"), found);
  if (!reading.options.ignore_header) fail(sum, cause + "; --ignore-header reads those that are there");
  warn(reading, sum, cause);
}

}  // namespace

Instance read_report(Reading& reading, Element root) {
  if (reading.options.mission_time)
    fail(root, "--mission-time cannot change the probabilities in a report; leave it out");
  const Element sum = choose_sum(root.child("results"), reading.options.top);
  const std::vector<Element> products = contents_of(sum);
  check_number_of_products(reading, sum, products.size());
  warn(reading, sum,
       "the result is for these cut sets and rounded probabilities; SCRAM may have left out long cut sets and negated "
       "events");
  CutSets cut_sets(sum, reading.runtime);
  for (const Element product : products) {
    reading.runtime.check_stop();
    try {
      cut_sets.add(product);
    } catch (const InvalidArgument& past_limit) {
      fail(product, past_limit.what());
    }
  }
  return cut_sets.finish();
}

}  // namespace lllcount::io::psa
