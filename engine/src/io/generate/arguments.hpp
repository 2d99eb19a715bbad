// The arguments of one family, by name. Whatever is wrong with them throws InvalidArgument.
#pragma once

#include <cstdint>
#include <lllcount/files.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "io/weight.hpp"
#include "model/limits.hpp"

namespace lllcount::generators {

// The size of an instance, in doubles so that no product of arguments overflows.
struct Size {
  double variables;
  double constraints;
  double width;
};

class Arguments {
 public:
  // Keeps references to `family` and `words`.
  Arguments(const Family& family, const std::vector<std::string>& words, bool plain);

  [[nodiscard]] const std::string& text(std::string_view name) const;
  [[nodiscard]] std::uint64_t integer(std::string_view name, std::uint64_t least = 1,
                                      std::uint64_t most = kMaxVariables) const;
  [[nodiscard]] std::uint64_t seed() const;
  [[nodiscard]] io::Weight probability(std::string_view name) const;
  [[nodiscard]] bool plain() const { return plain_; }

  // Refuses an instance that could not be read back.
  void check_size(Size size) const;
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  const Family& family_;
  const std::vector<std::string>& words_;
  bool plain_;
};

}  // namespace lllcount::generators
