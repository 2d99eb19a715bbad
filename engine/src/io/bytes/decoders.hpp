// The compression libraries, behind one interface.
#pragma once

#include <memory>
#include <span>

namespace lllcount::io {

// Unpacks one member of an archive after another.
class Decoder {
 public:
  enum class Step { going, ended, damaged };

  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  // Must precede each member.
  virtual void begin() = 0;
  // Drops from the front of `input` what it has used, and of `output` what it has filled. Both are below 4 GiB.
  // A member has `ended` once its checksum agrees and all of it is written. Throws std::bad_alloc.
  virtual Step run(std::span<char>& input, std::span<char>& output) = 0;
};

std::unique_ptr<Decoder> gzip_decoder();
std::unique_ptr<Decoder> xz_decoder();
std::unique_ptr<Decoder> lzma_decoder();
std::unique_ptr<Decoder> bzip2_decoder();
std::unique_ptr<Decoder> zstd_decoder();

}  // namespace lllcount::io
