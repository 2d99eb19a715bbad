#include "io/bytes/text.hpp"

#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <iterator>
#include <system_error>

namespace lllcount::io {
namespace {

// Slabs double in size, so that a text reserves at most twice its length, up to a size that malloc maps by itself.
// Freeing those returns the memory.
constexpr Offset kFirstSlab = Offset{64} << 10U;
constexpr Offset kLargestSlab = Offset{32} << 20U;

struct Slab {
  std::size_t index;
  Offset first;
  Offset size;
};

Slab slab_at(Offset position) {
  constexpr auto kSmallSlabs = static_cast<std::size_t>(std::bit_width(kLargestSlab / kFirstSlab));
  if (position < kFirstSlab) return {0, 0, kFirstSlab};
  if (position >= kLargestSlab) {
    return {kSmallSlabs - 1 + position / kLargestSlab, position - position % kLargestSlab, kLargestSlab};
  }
  const Offset first = std::bit_floor(position);
  return {static_cast<std::size_t>(std::bit_width(position / kFirstSlab)), first, first};
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Fault system_fault(std::string_view action) {
  const std::string reason = std::generic_category().message(errno);
  return {kNowhere, "cannot " + std::string(action) + ": " + reason};
}

void Text::copy(Offset offset, std::span<char> target) const {
  if (file_.number() >= 0) {
    copy_from_file(first_ + offset, target);
  } else if (slabs_.empty()) {
    borrowed_.copy(target.data(), target.size(), first_ + offset);
  } else {
    copy_from_slabs(first_ + offset, target);
  }
}

void Text::copy_from_file(Offset position, std::span<char> target) const {
  while (!target.empty()) {
    const ssize_t count = pread(file_.number(), target.data(), target.size(), static_cast<off_t>(position));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw system_fault("read the file");
    if (count == 0) throw Fault(kNowhere, "the file shrank while it was read; try again once it is complete");
    position += static_cast<Offset>(count);
    target = target.subspan(static_cast<std::size_t>(count));
  }
}

void Text::copy_from_slabs(Offset position, std::span<char> target) const {
  while (!target.empty()) {
    const Slab slab = slab_at(position);
    const auto rest = std::span(slabs_[slab.index]).subspan(position - slab.first);
    const std::size_t count = std::min(rest.size(), target.size());
    std::copy_n(rest.begin(), count, target.begin());
    position += count;
    target = target.subspan(count);
  }
}

std::string Text::excerpt(Offset offset, std::size_t length) const {
  if (offset >= size_) return {};
  std::string bytes(std::min<Offset>(length, size_ - offset), '\0');
  copy(offset, bytes);
  return bytes;
}

void Text::stage(std::string_view bytes) {
  while (!bytes.empty()) {
    const Offset end = first_ + size_ + staged_;
    const Slab place = slab_at(end);
    if (end == place.first) staged_slabs_.emplace_back(place.size);
    Buffer<char>& slab = staged_slabs_.empty() ? slabs_.back() : staged_slabs_.back();
    const std::size_t count = bytes.copy(&slab[end - place.first], place.first + place.size - end);
    bytes.remove_prefix(count);
    staged_ += count;
  }
}

void Text::publish() {
  std::ranges::move(staged_slabs_, std::back_inserter(slabs_));
  staged_slabs_.clear();
  size_ += std::exchange(staged_, 0);
}

}  // namespace lllcount::io
