// Writing draws to standard output as they come.
#pragma once

#include <atomic>
#include <cstdint>
#include <lllcount/sample.hpp>
#include <string_view>
#include <vector>

#include "program/output.hpp"

namespace lllcount::cli {

// What it prints is completed by as_text() or as_json() of the report.
class DrawPrinter {
 public:
  // Its memory is taken now, and grows with neither the number of draws nor their length.
  void begin(const Context& context);

  // These two throw Error once a write has failed.
  void print(const Draw& draw);
  void end();

  // Passes on what has been printed. Safe from any thread.
  void flush();

  [[nodiscard]] std::uint64_t printed() const { return printed_; }
  [[nodiscard]] bool all_exact() const { return all_exact_; }

 private:
  template <class Format>
  void write_each(std::span<const Value> values, std::string_view start, std::string_view end, const Format& format);
  void write(std::string_view text);

  const Context* context_ = nullptr;
  bool as_literals_ = false;
  bool all_exact_ = true;
  std::uint64_t printed_ = 0;
  std::vector<char> buffer_;
  std::atomic<int> error_ = 0;  // The errno of a failed write.
};

}  // namespace lllcount::cli
