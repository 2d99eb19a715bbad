#include "exact/semirings.hpp"

#include <limits>

namespace lllcount::exact {
namespace {

constexpr double kAllocationSteps = 6;

std::uint64_t limbs(const mpz_class& number) { return mpz_size(number.get_mpz_t()); }

// Adds `happens` out of `all` to a sum over more variables. The quotient counts the assignments of those that are free.
void add_share(Counts::Outcome& sum, const mpz_class& happens, const mpz_class& all, Meter& meter) {
  mpz_class free;
  mpz_divexact(free.get_mpz_t(), sum.all.get_mpz_t(), all.get_mpz_t());
  meter.charge(3 * kAllocationSteps + 3 * Counts::product_steps(free, all));
  mpz_addmul(sum.happens.get_mpz_t(), happens.get_mpz_t(), free.get_mpz_t());
}

}  // namespace

// The error of h stays as large, so beside 1 - h it grows by h / (1 - h). The slack covers the error of that quotient.
bool Probabilities::subtract_failure(Outcome& event) {
  constexpr double kSlack = 1.01;
  const double happens = event.happens.value.value();
  if (happens > kMostToSubtract) return false;
  event.fails = {1 - happens, kSlack * event.happens.roundoffs * happens / (1 - happens) + 2};
  return true;
}

void BigProduct::clear() {
  word_ = 1;
  falling_.clear();
}

void BigProduct::times(std::uint32_t factor) {
  if (word_ > std::numeric_limits<decltype(word_)>::max() / std::max(factor, 1U)) push(std::exchange(word_, 1));
  word_ *= factor;
}

void BigProduct::times(const mpz_class& factor) {
  if (factor.fits_uint_p()) return times(static_cast<std::uint32_t>(factor.get_ui()));
  push(factor);
}

void BigProduct::push(mpz_class factor) {
  for (; !falling_.empty() && limbs(falling_.back()) <= 2 * limbs(factor); falling_.pop_back())
    factor *= falling_.back();
  falling_.push_back(std::move(factor));
}

mpz_class BigProduct::finish(Meter& meter) {
  mpz_class result = word_;
  for (; !falling_.empty(); falling_.pop_back()) result *= falling_.back();
  meter.charge(kAllocationSteps + (limbs(result) > 1 ? 2 * Counts::product_steps(result, result) : 0));
  return result;
}

void Counts::Product::clear() {
  happens_.clear();
  all_.clear();
  zero_ = false;
}

void Counts::Product::times(const Outcome& event) {
  zero_ = zero_ || event.happens == 0;
  happens_.times(event.happens);
  all_.times(event.all);
}

void Counts::Product::times_setting(const Domain& domain, Value value) {
  zero_ = zero_ || domain.probabilities[value] == 0;
  all_.times(domain.live);
}

Counts::Outcome Counts::Product::finish(Meter& meter) {
  return {zero_ ? mpz_class() : happens_.finish(meter), all_.finish(meter)};
}

double Counts::product_steps(const mpz_class& a, const mpz_class& b) { return 3 + digit_steps(limbs(a), limbs(b)); }

Counts::Outcome Counts::complement(Outcome event) {
  event.happens = event.all - event.happens;
  return event;
}

Counts::Outcome Counts::empty_sum(std::span<const Variable> variables, std::span<const Domain> domains, Meter& meter) {
  BigProduct all;
  for (const Variable variable : variables) all.times(domains[variable].live);
  return {mpz_class(), all.finish(meter)};
}

void Counts::add_branch(Outcome& sum, const Domain& domain, Value /*value*/, const Outcome& rest, Meter& meter) {
  if (rest.happens != 0) add_share(sum, rest.happens, rest.all * domain.live, meter);
}

Counts::Outcome Counts::over_all(const Outcome& event, std::span<const Domain> domains, Meter& meter) {
  BigProduct all;
  for (const Domain& domain : domains) all.times(domain.live);
  Outcome result{mpz_class(), all.finish(meter)};
  add_share(result, event.happens, event.all, meter);
  return result;
}

Counts::Stored Counts::stored(const Outcome& event) {
  Stored digits(1 + limbs(event.happens) + limbs(event.all));
  digits.front() = limbs(event.happens);
  const auto middle = std::copy_n(mpz_limbs_read(event.happens.get_mpz_t()), digits.front(), digits.begin() + 1);
  std::copy_n(mpz_limbs_read(event.all.get_mpz_t()), limbs(event.all), middle);
  return digits;
}

Counts::Outcome Counts::restored(const Stored& digits) {
  return {from_digits(std::span(digits).subspan(1, digits.front())),
          from_digits(std::span(digits).subspan(1 + digits.front()))};
}

mpz_class Counts::from_digits(std::span<const mp_limb_t> digits) {
  mpz_class number;
  if (digits.empty()) return number;
  std::ranges::copy(digits, mpz_limbs_write(number.get_mpz_t(), std::ssize(digits)));
  mpz_limbs_finish(number.get_mpz_t(), std::ssize(digits));
  return number;
}

}  // namespace lllcount::exact
