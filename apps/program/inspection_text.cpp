// What `inspect` prints for people.

#include <fmt/format.h>

#include "program/numbers.hpp"
#include "program/summary.hpp"

namespace lllcount::cli {
namespace {

std::string explained_figures(const Inspection& inspection, const Context& context) {
  const Figures& figures = inspection.figures;
  std::string text = context.top_event().empty() ? "" : fmt::format("The top event {}: ", escaped(context.top_event()));
  text += fmt::format("{}{}. After {}simplification:\n\n", size_of(figures), context.weighted() ? ", with weights" : "",
                      context.assumptions.empty() ? "" : counted(context.assumptions.size(), "assumption") + " and ");
  const auto add = [&](std::string_view name, const std::string& value, std::string_view meaning) {
    text += labelled(fmt::format("  {:12}{}", name, value), 33, meaning);
  };
  add("components", with_commas(figures.components), "groups of constraints that share no variable");
  add("p", figure(figures.max_violation, false), "the largest chance that a constraint is violated");
  add("D", degree_of(figures), "the most constraints that share a variable with one");
  add("condition", figure(figures.condition, figures.degree_is_bound),
      "4 e p (D+1)^2; the paper's methods need at most 1");
  add("load", figure(figures.load, figures.load_is_bound),
      "the largest sum of chances within two steps of a constraint");
  add("mass", figure(figures.mass, false), "the sum of all chances: the violations to expect");
  return text + (inspection.has_witness ? "\nThe local lemma proves that all constraints can hold at once.\n\n"
                                        : "\nThe local lemma does not show that all constraints can hold at once.\n\n");
}

std::string obstacle_table(const std::vector<Obstacle>& obstacles) {
  if (obstacles.empty()) return "";
  std::string text = "\nMost in the way, because they or their neighbours are too likely to be violated:\n\n";
  text += "  constraint  its chance  sum over its neighbours\n";
  for (const Obstacle& obstacle : obstacles) {
    text += fmt::format("  {:>10}  {:<10.3g}  {}\n", obstacle.constraint + 1, obstacle.violation_chance,
                        figure(obstacle.neighbour_mass, true));
  }
  return text;
}

}  // namespace

std::string as_text(const Inspection& inspection, const Context& context) {
  std::string text = context.invocation.quiet ? "" : explained_figures(inspection, context);
  for (const Verdict& verdict : inspection.verdicts) {
    const std::string_view method = word_for(verdict.method, kMethods);
    text += labelled(fmt::format("  {:21}{}", method, verdict.applies ? "yes" : "no"), 28, verdict.explanation);
  }
  return context.invocation.quiet ? text : text + obstacle_table(inspection.obstacles);
}

}  // namespace lllcount::cli
