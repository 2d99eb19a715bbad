// Text as other programs save it.
#pragma once

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace lllcount::testing {

// The packers ask for small tables, which under a sanitizer cost more than the packing.

inline std::string room_for(std::string_view text) {
  std::string room(text.size() + text.size() / 4 + 1000, '\0');
  return room;
}

inline std::string gzip(std::string_view text) {
  std::string plain(text);
  std::string packed = room_for(text);
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, 16 + 10, 1, Z_DEFAULT_STRATEGY);
  stream.next_in = reinterpret_cast<Bytef*>(plain.data());
  stream.avail_in = static_cast<uInt>(plain.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

inline std::string bzip2(std::string_view text) {
  std::string plain(text);
  std::string packed = room_for(text);
  auto size = static_cast<unsigned>(packed.size());
  BZ2_bzBuffToBuffCompress(packed.data(), &size, plain.data(), static_cast<unsigned>(plain.size()), 1, 0, 0);
  packed.resize(size);
  return packed;
}

inline std::string xz(std::string_view text) {
  lzma_options_lzma options{};
  lzma_lzma_preset(&options, 0);
  options.dict_size = LZMA_DICT_SIZE_MIN;
  std::array<lzma_filter, 2> filters{{{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, nullptr}}};
  std::string packed = room_for(text);
  std::size_t size = 0;
  const lzma_ret code = lzma_stream_buffer_encode(filters.data(), LZMA_CHECK_CRC32, nullptr,
                                                  reinterpret_cast<const std::uint8_t*>(text.data()), text.size(),
                                                  reinterpret_cast<std::uint8_t*>(packed.data()), &size, packed.size());
  packed.resize(code == LZMA_OK ? size : 0);
  return packed;
}

// The older format, with no checksum. The numbers of bits make its first byte.
inline std::string lzma(std::string_view text, std::uint32_t position_bits = 2, std::uint32_t context_bits = 3) {
  lzma_options_lzma options{};
  lzma_lzma_preset(&options, 0);
  options.dict_size = LZMA_DICT_SIZE_MIN;
  options.pb = position_bits;
  options.lc = context_bits;
  std::string packed = room_for(text);
  lzma_stream stream{};
  if (lzma_alone_encoder(&stream, &options) != LZMA_OK) return "";
  stream.next_in = reinterpret_cast<const std::uint8_t*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<std::uint8_t*>(packed.data());
  stream.avail_out = packed.size();
  packed.resize(lzma_code(&stream, LZMA_FINISH) == LZMA_STREAM_END ? stream.total_out : 0);
  lzma_end(&stream);
  return packed;
}

// With a checksum, as the zstd program writes it.
inline std::string zstd(std::string_view text) {
  std::string packed = room_for(text);
  ZSTD_CCtx* context = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  packed.resize(ZSTD_compress2(context, packed.data(), packed.size(), text.data(), text.size()));
  ZSTD_freeCCtx(context);
  return packed;
}

// Latin-1 as UTF-16 or UTF-32, with no byte-order mark.
inline std::string widened(std::string_view text, std::size_t unit, bool big_endian) {
  std::string wide(text.size() * unit, '\0');
  for (std::size_t i = 0; i < text.size(); ++i) wide[i * unit + (big_endian ? unit - 1 : 0)] = text[i];
  return wide;
}

}  // namespace lllcount::testing
