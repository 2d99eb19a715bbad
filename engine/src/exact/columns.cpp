#include "exact/columns.hpp"

namespace lllcount::exact {

void Column<Counts>::finish(std::size_t rows, std::uint64_t /*most_terms*/) {
  resize(rows);
  length_ = 1;
  for (std::size_t row = 0; row < rows; ++row) {
    std::size_t length = stride_;
    while (length > length_ && digits(row)[length - 1] == 0) --length;
    length_ = length;
  }
}

void Column<Counts>::assign(std::span<const mpz_class> numbers) {
  stride_ = 1;
  for (const mpz_class& number : numbers) stride_ = std::max(stride_, mpz_size(number.get_mpz_t()));
  length_ = stride_;
  limbs_.assign(numbers.size() * stride_, 0);
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    std::copy_n(mpz_limbs_read(numbers[row].get_mpz_t()), mpz_size(numbers[row].get_mpz_t()), digits(row));
  }
}

void Column<Counts>::add_long_product(mp_limb_t* sum, const Column& a, std::size_t in_a, const Column& b,
                                      std::size_t in_b) {
  product_.resize(stride_ - 1);
  multiply(product_.data(), a, in_a, b, in_b);
  sum[stride_ - 1] += mpn_add_n(sum, sum, product_.data(), a.length() + b.length());
}

}  // namespace lllcount::exact
