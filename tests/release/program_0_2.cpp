// A program written against release 0.2, which uses each public name that it added. Do not bring it up to date.
#include <cmath>
#include <iostream>
#include <lllcount/lllcount.hpp>
#include <stdexcept>

namespace {

void require(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

// Two of three pumps fail, or else exactly one of the first two and the valve: 0.028 + 0.162 * 0.5.
lllcount::Instance plant() {
  lllcount::Circuit circuit;
  const std::vector pumps{circuit.add_event(0.1), circuit.add_event(0.1), circuit.add_event(0.1, 0.9)};
  const lllcount::Circuit::Signal valve = circuit.add_event(0.5);
  const auto leak = circuit.all_of({circuit.odd({pumps[0], pumps[1]}), !pumps[2], valve});
  return circuit.instance(circuit.any_of({circuit.at_least(2, pumps), leak, lllcount::Circuit::constant(false)}));
}

void check_marginals() {
  const lllcount::VariableMarginals all = lllcount::variable_marginals(plant());
  const lllcount::VariableMarginal& valve = all.variables.at(3);
  require(all.status == lllcount::Status::ok && valve.variable == 3, "all marginals");
  require(std::abs(valve.values.at(1).estimate - 0.095 / 0.109) < 1e-9, "the marginal of the valve");
  const lllcount::VariableMarginals given = lllcount::variable_marginal(plant(), 2, {.assumptions = {{3, 0}}});
  require(std::abs(given.variables.at(0).values.at(1).estimate - 0.019 / 0.028) < 1e-9,
          "a marginal under an assumption");
}

void check_samples() {
  const lllcount::SampleOptions options{.seed = 5, .approximate = false, .assumptions = {{3, 0}}, .resources = {}};
  const auto take = [](const lllcount::Draw& draw) {
    require(draw.exact && draw.values[3] == 0 && draw.values[0] + draw.values[1] + draw.values[2] >= 2, "a draw");
  };
  const lllcount::SampleReport report = lllcount::sample(plant(), 50, take, options);
  require(report.status == lllcount::SampleStatus::ok && report.drawn == 50 && report.exact, "the report of draws");
  require(!report.routes.empty() && report.reason.empty(), "the routes");
}

}  // namespace

int main() try {
  check_marginals();
  check_samples();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
