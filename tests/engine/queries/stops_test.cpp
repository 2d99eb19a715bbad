// Each loop that an input can make long meets a stop that is already set. None of these functions begins a stage
// before its loop, so only the loop's own poll can end it.
#include <gtest/gtest.h>

#include <cmath>
#include <lllcount/count.hpp>
#include <lllcount/marginals.hpp>
#include <stop_token>

#include "lll/paper/paper.hpp"
#include "methods/two_tree/survival.hpp"
#include "model/conditioning.hpp"
#include "model/kinds.hpp"
#include "model/rewrite.hpp"
#include "preprocess/propagation.hpp"
#include "queries/marginals/frequencies.hpp"
#include "queries/marginals/methods.hpp"
#include "samplers/sampler.hpp"
#include "support/analysed.hpp"

namespace lllcount::testing {
namespace {

constexpr std::size_t kValues = 32'768;

Resources stopped_resources() {
  const std::stop_source source;
  source.request_stop();
  Resources resources;
  resources.stop = source.get_token();
  return resources;
}

std::vector<Variable> first_variables(std::size_t count) {
  const auto ids = id_range(0, count);
  return {ids.begin(), ids.end()};
}

Instance with_variables(std::size_t count, std::size_t values) {
  Instance instance;
  instance.add_variables(count, values);
  return instance;
}

class Stops : public ::testing::Test {
 protected:
  // Of the first constraint.
  void expect_probabilities_to_stop(const Instance& instance) {
    const System& system = InstanceAccess::system(instance);
    EXPECT_THROW(violation_probability(system[0], system.variables, poll), Interrupted);
    EXPECT_THROW(ViolationSampler().prepare(system[0], system.variables, poll), Interrupted);
    PartialAssignment partial;
    EXPECT_THROW(probability_left(system[0], system.variables, {}, partial, poll), Interrupted);
  }

  Runtime running;
  Runtime stopped{stopped_resources()};
  StopPoll poll{stopped};
};

TEST_F(Stops, ASumOfLargeValues) {
  Instance instance = with_variables(2, 2000);
  instance.sum_at_most(1900, {0, 1});
  expect_probabilities_to_stop(instance);
}

TEST_F(Stops, ALongThreshold) {
  Instance instance = with_variables(1000, 2);
  std::vector<Setting> settings;
  for (const Variable variable : first_variables(1000)) settings.push_back({variable, 1});
  instance.at_most(500, settings);
  expect_probabilities_to_stop(instance);
}

TEST_F(Stops, AnEqualityOfUnlikeDomains) {
  Instance instance = with_variables(100, 2000);
  instance.add_variables(1, 2001);
  instance.not_all_equal(first_variables(101));
  expect_probabilities_to_stop(instance);
}

TEST_F(Stops, ABigTable) {
  Instance instance = with_variables(2, 200);
  std::vector<std::vector<Value>> tuples;
  for (const Value row : id_range(0, 30'000)) tuples.push_back({row / 200, row % 200});
  instance.forbid_tuples({0, 1}, tuples);
  expect_probabilities_to_stop(instance);
}

TEST_F(Stops, OneDrawOfASum) {
  Instance instance = with_variables(4, kValues);
  instance.sum_at_most(4 * (kValues - 1) - 1, first_variables(4));
  const System& system = InstanceAccess::system(instance);
  StopPoll patient(running);
  ViolationSampler sampler;
  sampler.prepare(system[0], system.variables, patient);
  Stream stream(1);
  std::vector<Value> values(4);
  EXPECT_THROW(sampler.draw(stream, values, poll), Interrupted);
}

TEST_F(Stops, OneSampleOfNeighboursWithLargeDomains) {
  Instance instance = with_variables(4, kValues);
  instance.forbid({{0, 0}, {1, 0}});
  instance.not_all_equal({1, 2, 3});
  const Analysed at(instance, {.rearrange = false});
  const std::vector<ConstraintId> tree{0};
  const std::vector<ConstraintId> free{1};
  Stream stream(1);
  EXPECT_THROW(SurvivalTest(at.problem, stopped).count_plainly(tree, free, 1, stream), Interrupted);
}

TEST_F(Stops, OnePublishedSampleOfLargeDomains) {
  Instance instance = with_variables(4, kValues);
  instance.not_all_equal(first_variables(4));
  const Indexed indexed = Indexed::borrowing(InstanceAccess::system(instance), running);
  Stream stream(1);
  EXPECT_THROW(paper::random_marginal({indexed.system(), indexed.occurrences(), stopped}, 0, 0, stream), Interrupted);
}

TEST_F(Stops, StrikingValuesFromLargeDomains) {
  Instance instance = with_variables(200, kValues);
  for (const Variable variable : first_variables(200)) instance.forbid({{variable, variable}});
  const Indexed indexed = Indexed::borrowing(InstanceAccess::system(instance), running);
  EXPECT_THROW(Propagation(indexed, indexed.size(), stopped), Interrupted);
  EXPECT_THROW(static_cast<void>(Propagation(indexed, 1, running).narrowed(stopped)), Interrupted);
}

TEST_F(Stops, OneDrawOfManyFreeVariables) {
  Instance instance = with_variables(100'000, 2);
  instance.not_all_equal(first_variables(100'000));
  Prepared prepared(InstanceAccess::system(instance), {}, running);
  prepared.split();
  const samplers::Request request{Component::of_free(prepared, all_ids(prepared.system().variables.size(), running)),
                                  {}};
  EXPECT_THROW(samplers::free_sampler(request, stopped).draw(request.draw_key(0)), Interrupted);
}

TEST_F(Stops, ScoringOneDrawLeavesTheCountAsItWas) {
  Instance instance = with_variables(2, kValues);
  instance.sum_at_most(3, {0, 1});
  queries::Frequencies frequencies(InstanceAccess::system(instance), false, {0, 1}, 0.1, 0.1);
  EXPECT_THROW(frequencies.add(std::vector<Value>{0, 0}, poll), Interrupted);
  EXPECT_EQ(frequencies.count(), 0);
}

TEST_F(Stops, ACountForEachOfManyValues) {
  Instance instance = with_variables(2, 1000);
  instance.not_all_equal({0, 1});
  const std::stop_source stop;
  Runtime runtime({.stop = stop.get_token()});
  Prepared prepared(InstanceAccess::system(instance), {}, runtime);
  prepared.split();
  const Component whole = prepared.whole();
  queries::MarginalBounds known(whole.system().variables, std::nullopt, 0.1, runtime);
  const Options options;
  Report report;
  queries::Inquiry inquiry(prepared, options, known, report);
  stop.request_stop();
  EXPECT_THROW(queries::divide_counts(whole, inquiry), Interrupted);
}

TEST_F(Stops, ListingMillionsOfValues) {
  const VariableMarginals found = variable_marginals(with_variables(1000, kValues), {.resources = stopped_resources()});
  EXPECT_EQ(found.status, Status::unknown);
  EXPECT_TRUE(found.variables.empty());
  EXPECT_EQ(variable_marginals(with_variables(1000, 2), {.resources = stopped_resources()}).variables.size(), 1000);
}

// Each of these would make a distribution of its own. The bounds still count their weights, and the rows keep their
// values.
TEST_F(Stops, ManyAssumptionsOnLargeDomains) {
  Instance instance = with_variables(52, kValues);
  instance.not_all_equal({50, 51});
  instance.set_weights(49, std::vector<double>(kValues, 10));
  Options options;
  options.resources = stopped_resources();
  for (const Variable variable : first_variables(50)) options.assumptions.push_back({variable, variable});

  const Result result = count(instance, options);
  EXPECT_EQ(result.status, Status::unknown);
  EXPECT_NEAR(result.log10_count.upper, 1 + 2 * std::log10(kValues), 1e-9);
  const VariableMarginals marginals = variable_marginal(instance, 40, options);
  ASSERT_EQ(marginals.variables.front().values.size(), kValues);
  EXPECT_EQ(marginals.variables.front().values[40].upper, 1);
  EXPECT_THROW(static_cast<void>(inspect(instance, options.resources, options.assumptions)), Interrupted);
}

}  // namespace
}  // namespace lllcount::testing
