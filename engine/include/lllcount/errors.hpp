/// What the library throws, besides std::bad_alloc and whatever a callback of yours throws.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace lllcount {

/// The base of every error of the library.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An argument is out of range, inconsistent or past a limit. The call has changed nothing.
class InvalidArgument : public Error {
 public:
  using Error::Error;
};

/// Input is unreadable, malformed, unsupported or past a limit. what() is "SOURCE:LINE: cause".
class InputError : public Error {
 public:
  /// `line` counts from 1; 0 means that no line is at fault, and what() is then "SOURCE: cause".
  InputError(const std::string& source, std::uint64_t line, const std::string& cause)
      : Error((line == 0 ? source : source + ":" + std::to_string(line)) + ": " + cause), line_(line) {}

  /// The line at fault, or 0.
  [[nodiscard]] std::uint64_t line() const noexcept { return line_; }

 private:
  std::uint64_t line_;
};

/// A stop request or the time limit ended a call that has no partial result to return.
class Interrupted : public Error {
 public:
  using Error::Error;
};

}  // namespace lllcount
