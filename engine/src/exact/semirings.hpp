// What the counter adds up: probabilities, or numbers of assignments. Its search and its elimination are written
// once, for these and for the recorded probabilities of recording.hpp.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <span>
#include <vector>

#include "base/extended_float.hpp"
#include "exact/residual_formula.hpp"
#include "model/kinds/probabilities.hpp"

namespace lllcount::exact {

// A computed number, and the most roundoffs behind any one of the products that it is the sum of. No term is
// negative, so that bounds its relative error.
struct Rounded {
  ExtendedFloat value;
  double roundoffs = 0;

  friend Rounded operator*(const Rounded& a, const Rounded& b) {
    return {a.value * b.value, a.roundoffs + b.roundoffs + 1};
  }
  Rounded& operator+=(const Rounded& other) {
    return *this = {value + other.value, std::max(roundoffs, other.roundoffs) + 1};
  }
};

struct Probabilities {
  using Number = Rounded;
  static constexpr bool kSubtracts = true;  // A likely failure may be found as 1 - `happens`.
  static constexpr bool kIsWeighted = true;
  static constexpr bool kIsRecorded = false;
  static constexpr double kMostToSubtract = 7.0 / 8;

  struct Outcome {
    Rounded happens;
    Rounded fails;
  };

  // The event that several independent events all happen. It fails where the first of them fails.
  class Product {
   public:
    void clear() { all_ = {{1}, {0}}; }
    void times(const Outcome& event) {
      all_.fails += all_.happens * event.fails;
      all_.happens = all_.happens * event.happens;
    }
    void times_setting(const Domain& domain, Value value) {
      times({weight(domain, value),
             {probability_of_others(domain.probabilities, value), others_roundoffs(domain.probabilities.size())}});
    }
    void times_never() { times({{0}, {1}}); }
    [[nodiscard]] bool is_zero() const { return all_.happens.value.is_zero(); }
    // Whether subtract_failure() will serve the result, whatever factors follow and however they are rounded.
    [[nodiscard]] bool allows_subtraction() const { return all_.happens.value <= kMostToSubtract / 2; }
    Outcome finish(Meter& /*meter*/) { return all_; }

   private:
    Outcome all_{{1}, {0}};
  };

  static bool wants_failure(const Meter& /*meter*/) { return true; }
  static void add_row(Outcome& sum, bool holds, const Rounded& weight, Meter& /*meter*/) {
    (holds ? sum.happens : sum.fails) += weight;
  }
  static Rounded weight(const Domain& domain, Value value) {
    return {domain.probabilities[value], kProbabilityRoundoffs};
  }

  // Sets `fails` to 1 - `happens`. False, and no change, if that would cancel more than three bits.
  static bool subtract_failure(Outcome& event);
  static Outcome complement(const Outcome& event) { return {event.fails, event.happens}; }
  // What the branches over `variables` are added to.
  static Outcome empty_sum(std::span<const Variable> /*variables*/, std::span<const Domain> /*domains*/,
                           Meter& /*meter*/) {
    return {};
  }
  static void add_branch(Outcome& sum, const Domain& domain, Value value, const Outcome& rest, Meter& /*meter*/) {
    sum.happens += weight(domain, value) * rest.happens;
    sum.fails += weight(domain, value) * rest.fails;
  }
  // The same event over every variable, including those that it turned out not to depend on.
  static Outcome over_all(const Outcome& event, std::span<const Domain> /*domains*/, Meter& /*meter*/) { return event; }

  // As the cache keeps it.
  using Stored = Outcome;
  static const Stored& stored(const Outcome& event) { return event; }
  static const Outcome& restored(const Stored& event) { return event; }
  static std::size_t heap_bytes(const Stored& /*event*/) { return 0; }
  // The most that the numbers of an open branch with this sum can come to.
  static std::size_t frame_bytes(const Outcome& /*sum*/) { return 0; }
};

// Multiplies numbers of like size, so that a million factors take near-linear time.
class BigProduct {
 public:
  void clear();
  void times(std::uint32_t factor);
  void times(const mpz_class& factor);
  mpz_class finish(Meter& meter);

 private:
  void push(mpz_class factor);

  unsigned long word_ = 1;
  std::vector<mpz_class> falling_;
};

struct Counts {
  using Number = mpz_class;
  static constexpr bool kSubtracts = false;
  static constexpr bool kIsWeighted = false;
  static constexpr bool kIsRecorded = false;

  // A fraction that is never reduced: `all` counts the assignments of the variables that were looked at.
  struct Outcome {
    mpz_class happens;
    mpz_class all;
  };

  class Product {
   public:
    void clear();
    void times(const Outcome& event);
    void times_setting(const Domain& domain, Value value);
    void times_never() { zero_ = true; }
    [[nodiscard]] bool is_zero() const { return zero_; }
    Outcome finish(Meter& meter);

   private:
    BigProduct happens_;
    BigProduct all_;
    bool zero_ = false;
  };

  // GMP's fast multiplication makes the cost nearly linear in the longer factor once the shorter has some length.
  static double digit_steps(std::uint64_t limbs, std::uint64_t other_limbs) {
    return 0.1 * static_cast<double>(std::max(limbs, other_limbs) * std::min<std::uint64_t>({limbs, other_limbs, 300}));
  }
  static double product_steps(const mpz_class& a, const mpz_class& b);

  static bool wants_failure(const Meter& /*meter*/) { return false; }
  static void add_row(Outcome& sum, bool holds, const mpz_class& weight, Meter& /*meter*/) {
    if (holds) sum.happens += weight;
  }
  static Outcome complement(Outcome event);
  static Outcome empty_sum(std::span<const Variable> variables, std::span<const Domain> domains, Meter& meter);
  static void add_branch(Outcome& sum, const Domain& domain, Value value, const Outcome& rest, Meter& meter);
  static Outcome over_all(const Outcome& event, std::span<const Domain> domains, Meter& meter);

  // The length of `happens`, and the digits of both. They are not in GMP's memory, which no limit sees.
  using Stored = std::vector<mp_limb_t>;
  static Stored stored(const Outcome& event);
  static Outcome restored(const Stored& digits);
  static mpz_class from_digits(std::span<const mp_limb_t> digits);
  static std::size_t heap_bytes(const Stored& digits) { return (3 + digits.size()) * sizeof(mp_limb_t); }
  static std::size_t frame_bytes(const Outcome& sum) { return 4 * mpz_size(sum.all.get_mpz_t()) * sizeof(mp_limb_t); }
};

// Starts a product with what propagation has found. False if that is zero.
template <class Product>
bool start_product(Product& product, bool possible, const ResidualFormula& formula, Meter& meter) {
  product.clear();
  if (!possible) {
    product.times_never();
    return false;
  }
  meter.charge(1.2, formula.forced().size());
  for (const Setting setting : formula.forced()) {
    product.times_setting(formula.domains()[setting.variable], setting.value);
  }
  return !product.is_zero();
}

// The event that a nogood holds, where domain_of(variable) gives a variable's domain.
template <class Semiring, class DomainOf>
typename Semiring::Outcome nogood_holds(std::span<const Literal> literals, DomainOf&& domain_of,
                                        typename Semiring::Product& scratch, Meter& meter) {
  meter.charge(4, 1.2, literals.size());
  scratch.clear();
  for (const Literal literal : literals) scratch.times_setting(domain_of(literal.variable), literal.value);
  return Semiring::complement(scratch.finish(meter));
}

template <class Semiring>
typename Semiring::Outcome lone_nogood_holds(ResidualFormula& formula, Range nogood,
                                             typename Semiring::Product& scratch, Meter& meter) {
  const auto domain_of = [&](Variable variable) -> const Domain& { return formula.domains()[variable]; };
  return nogood_holds<Semiring>(formula.literals(formula.residuals(nogood).front()), domain_of, scratch, meter);
}

}  // namespace lllcount::exact
