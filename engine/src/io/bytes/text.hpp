// Bytes that any thread can copy from, wherever they are kept.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/buffer.hpp"
#include "io/fault.hpp"

namespace lllcount::io {

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(const Descriptor&) = delete;
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

// The Fault for a system call that has just set errno.
Fault system_fault(std::string_view action);

// A file is never held in memory, nor mapped: a mapping kills the process if the file shrinks.
class Text {
 public:
  // An empty text, to append to.
  Text() = default;
  // Borrows `bytes`.
  explicit Text(std::string_view bytes) : borrowed_(bytes), size_(bytes.size()) {}
  // The bytes [first, last) of a regular file.
  Text(Descriptor file, Offset first, Offset last) : file_(std::move(file)), first_(first), size_(last - first) {}

  [[nodiscard]] Offset size() const { return size_; }

  // Fills `target` from `offset` on. The range must lie within the text.
  void copy(Offset offset, std::span<char> target) const;
  // At most `length` bytes from `offset` on.
  [[nodiscard]] std::string excerpt(Offset offset, std::size_t length) const;

  void append(std::string_view bytes) {
    stage(bytes);
    publish();
  }
  // Appending in two steps. Other threads may go on reading the text during the first.
  void stage(std::string_view bytes);
  void publish();

  void drop_front(std::size_t length) {
    first_ += length;
    size_ -= length;
  }

 private:
  void copy_from_file(Offset position, std::span<char> target) const;
  void copy_from_slabs(Offset position, std::span<char> target) const;

  Descriptor file_;
  std::string_view borrowed_;
  std::vector<Buffer<char>> slabs_;  // Growing adds one, and so moves nothing.
  std::vector<Buffer<char>> staged_slabs_;
  Offset staged_ = 0;
  Offset first_ = 0;
  Offset size_ = 0;
};

}  // namespace lllcount::io
