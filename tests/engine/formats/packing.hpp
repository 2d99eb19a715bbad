// Text as other programs save it.
#pragma once

#include <boost/iostreams/close.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <string>
#include <string_view>

namespace lllcount::testing {

template <class Compressor>
std::string compressed(Compressor compressor, std::string_view text) {
  std::string packed;
  auto sink = boost::iostreams::back_inserter(packed);
  compressor.write(sink, text.data(), static_cast<std::streamsize>(text.size()));
  compressor.close(sink, std::ios_base::out);
  return packed;
}

inline std::string gzip(std::string_view text) { return compressed(boost::iostreams::gzip_compressor(1), text); }
inline std::string bzip2(std::string_view text) { return compressed(boost::iostreams::bzip2_compressor(1), text); }
inline std::string xz(std::string_view text) {
  return compressed(boost::iostreams::lzma_compressor(boost::iostreams::lzma_params(0)), text);
}

// Latin-1 as UTF-16 or UTF-32, with no byte-order mark.
inline std::string widened(std::string_view text, std::size_t unit, bool big_endian) {
  std::string wide(text.size() * unit, '\0');
  for (std::size_t i = 0; i < text.size(); ++i) wide[i * unit + (big_endian ? unit - 1 : 0)] = text[i];
  return wide;
}

}  // namespace lllcount::testing
