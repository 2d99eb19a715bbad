#include "io/bytes/decoders.hpp"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <cstdint>
#include <limits>
#include <new>

namespace lllcount::io {
namespace {

using Step = Decoder::Step;

// Three of the libraries name the fields of their streams alike.
template <class Stream, class Call>
auto advance(Stream& stream, std::span<char>& input, std::span<char>& output, const Call& call) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(input.data());
  stream.avail_in = static_cast<decltype(stream.avail_in)>(input.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(output.data());
  stream.avail_out = static_cast<decltype(stream.avail_out)>(output.size());
  const auto code = call();
  input = input.last(stream.avail_in);
  output = output.last(stream.avail_out);
  return code;
}

void require_memory(bool granted) {
  if (!granted) throw std::bad_alloc();
}

Step step_of(bool ended, bool going) {
  if (ended) return Step::ended;
  return going ? Step::going : Step::damaged;
}

class Gzip final : public Decoder {
 public:
  Gzip() { require_memory(inflateInit2(&stream_, kGzipWrapper + MAX_WBITS) == Z_OK); }
  ~Gzip() override { inflateEnd(&stream_); }

  void begin() override { inflateReset(&stream_); }
  Step run(std::span<char>& input, std::span<char>& output) override {
    const int code = advance(stream_, input, output, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    require_memory(code != Z_MEM_ERROR);
    return step_of(code == Z_STREAM_END, code == Z_OK);
  }

 private:
  static constexpr int kGzipWrapper = 16;
  z_stream stream_{};
};

// A dictionary of any size is allowed, here and for zstd: no more of it is touched than the text is long.
template <lzma_ret (*Start)(lzma_stream*, std::uint64_t memory_limit)>
class Lzma final : public Decoder {
 public:
  ~Lzma() override { lzma_end(&stream_); }

  void begin() override { require_memory(Start(&stream_, std::numeric_limits<std::uint64_t>::max()) == LZMA_OK); }
  Step run(std::span<char>& input, std::span<char>& output) override {
    const lzma_ret code = advance(stream_, input, output, [&] { return lzma_code(&stream_, LZMA_RUN); });
    require_memory(code != LZMA_MEM_ERROR);
    return step_of(code == LZMA_STREAM_END, code == LZMA_OK);
  }

 private:
  lzma_stream stream_{};
};

lzma_ret start_xz(lzma_stream* stream, std::uint64_t memory_limit) {
  return lzma_stream_decoder(stream, memory_limit, 0);
}

class Bzip2 final : public Decoder {
 public:
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  void begin() override {
    BZ2_bzDecompressEnd(&stream_);  // Harmless before the first member.
    require_memory(BZ2_bzDecompressInit(&stream_, 0, 0) == BZ_OK);
  }
  Step run(std::span<char>& input, std::span<char>& output) override {
    const int code = advance(stream_, input, output, [&] { return BZ2_bzDecompress(&stream_); });
    require_memory(code != BZ_MEM_ERROR);
    return step_of(code == BZ_STREAM_END, code == BZ_OK);
  }

 private:
  bz_stream stream_{};
};

class Zstd final : public Decoder {
 public:
  Zstd() {
    require_memory(context_ != nullptr);
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }
  ~Zstd() override { ZSTD_freeDCtx(context_); }

  void begin() override { ZSTD_DCtx_reset(context_, ZSTD_reset_session_only); }
  Step run(std::span<char>& input, std::span<char>& output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t code = ZSTD_decompressStream(context_, &to, &from);
    require_memory(ZSTD_getErrorCode(code) != ZSTD_error_memory_allocation);
    input = input.subspan(from.pos);
    output = output.subspan(to.pos);
    return step_of(code == 0, ZSTD_isError(code) == 0);
  }

 private:
  ZSTD_DCtx* context_ = ZSTD_createDCtx();
};

}  // namespace

std::unique_ptr<Decoder> gzip_decoder() { return std::make_unique<Gzip>(); }
std::unique_ptr<Decoder> xz_decoder() { return std::make_unique<Lzma<start_xz>>(); }
std::unique_ptr<Decoder> lzma_decoder() { return std::make_unique<Lzma<lzma_alone_decoder>>(); }
std::unique_ptr<Decoder> bzip2_decoder() { return std::make_unique<Bzip2>(); }
std::unique_ptr<Decoder> zstd_decoder() { return std::make_unique<Zstd>(); }

}  // namespace lllcount::io
