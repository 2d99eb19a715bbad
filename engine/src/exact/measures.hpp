// The two things that the counter adds up: chances, and numbers of assignments. Its search and its sweep are written
// once, for either.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <span>
#include <vector>

#include "exact/residuals.hpp"
#include "model/kinds/chances.hpp"
#include "support/wide.hpp"

namespace lllcount::exact {

// A computed number, and the most roundoffs behind any one of the products that it is the sum of. No term is
// negative, so that bounds its relative error.
struct Rounded {
  Wide value;
  double roundoffs = 0;

  friend Rounded operator*(const Rounded& a, const Rounded& b) {
    return {a.value * b.value, a.roundoffs + b.roundoffs + 1};
  }
  Rounded& operator+=(const Rounded& other) {
    return *this = {value + other.value, std::max(roundoffs, other.roundoffs) + 1};
  }
};

struct Chances {
  using Number = Rounded;
  static constexpr bool kKeepsFailure = true;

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
      times(
          {weight(domain, value), {chance_of_others(domain.chances, value), others_roundoffs(domain.chances.size())}});
    }
    void times_never() { times({{0}, {1}}); }
    [[nodiscard]] bool is_zero() const { return all_.happens.value.is_zero(); }
    Outcome finish(Meter& /*meter*/) { return all_; }

   private:
    Outcome all_{{1}, {0}};
  };

  static Rounded one() { return {1}; }
  static Rounded weight(const Domain& domain, Value value) { return {domain.chances[value], kChanceRoundoffs}; }
  static void set_product(Rounded& result, const Rounded& a, const Rounded& b) { result = a * b; }
  static void add_product(Rounded& sum, const Rounded& a, const Rounded& b) { sum += a * b; }
  static std::uint64_t product_ticks(const Rounded& /*a*/, const Rounded& /*b*/) { return 4; }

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
  static std::size_t heap_bytes(const Outcome& /*event*/) { return 0; }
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
  static constexpr bool kKeepsFailure = false;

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

  static mpz_class one() { return 1; }
  static mpz_class weight(const Domain& /*domain*/, Value /*value*/) { return 1; }
  static void set_product(mpz_class& result, const mpz_class& a, const mpz_class& b) { result = a * b; }
  static void add_product(mpz_class& sum, const mpz_class& a, const mpz_class& b) {
    mpz_addmul(sum.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  }
  static std::uint64_t product_ticks(const mpz_class& a, const mpz_class& b);

  static Outcome complement(Outcome event);
  static Outcome empty_sum(std::span<const Variable> variables, std::span<const Domain> domains, Meter& meter);
  static void add_branch(Outcome& sum, const Domain& domain, Value value, const Outcome& rest, Meter& meter);
  static Outcome over_all(const Outcome& event, std::span<const Domain> domains, Meter& meter);
  static std::size_t heap_bytes(const Outcome& event);
};

}  // namespace lllcount::exact
