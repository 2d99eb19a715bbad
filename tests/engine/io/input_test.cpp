// Files, pipes, archives and encodings.
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <fstream>
#include <sstream>
#include <thread>

#include "engine/io/outcome.hpp"
#include "engine/io/packing.hpp"
#include "io/bytes/text.hpp"

namespace lllcount {
namespace {

using namespace std::string_literals;
using testing::describe;

constexpr std::string_view kText = "c caf\xE9\np cnf 3 2\nc p weight 1 0.25 0\n1 -2 0\n3 0\n";
constexpr std::string_view kInstance = "1x(0.75 0.25) 2x(1 1) | 1=0 2=1 | 3=0";

struct Packer {
  std::string_view name;
  std::string (*pack)(std::string_view);
};
constexpr std::array<Packer, 4> kPackers{
    {{"gzip", testing::gzip}, {"xz", testing::xz}, {"bzip2", testing::bzip2}, {"zstd", testing::zstd}}};

std::string outcome(std::string_view text, const ReadSizes& sizes = {}) {
  Runtime runtime;
  return testing::outcome(text, {}, runtime, sizes);
}

// Larger than a file that is read as a stream, and than one piece.
std::string large_text() {
  std::ostringstream text;
  generate(text, "lattice", {"1000", "8", "2", "2", "0.15"});
  return text.str();
}

class Files : public ::testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directory(directory); }
  void TearDown() override { std::filesystem::remove_all(directory); }

  static std::string error_of(const std::filesystem::path& file, const ReadOptions& options = {}) {
    try {
      return describe(read_file(file, options));
    } catch (const InputError& error) {
      return error.what();
    }
  }

 public:
  std::filesystem::path directory = ::testing::TempDir() + "lllcount-input-" + std::to_string(getpid());
  std::filesystem::path path = directory / "f";
};

TEST(Input, Encodings) {
  const std::string text(kText);
  EXPECT_EQ(outcome("\xFF\xFE" + testing::widened(text, 2, false)), kInstance);
  EXPECT_EQ(outcome("\xFE\xFF" + testing::widened(text, 2, true)), kInstance);
  EXPECT_EQ(outcome("\xFF\xFE\0\0"s + testing::widened(text, 4, false)), kInstance);
  for (const std::size_t unit : {2U, 4U}) {
    for (const bool big_endian : {false, true}) {
      EXPECT_EQ(outcome(testing::gzip(testing::widened(text, unit, big_endian))), kInstance);
    }
  }
  EXPECT_EQ(outcome("c\0 \0\x3D\xD8\x0A\xDE\x0A\x0A\n\0"s + testing::widened(text, 2, false)), kInstance);
  EXPECT_EQ(outcome(testing::widened("p cnf 1 1\r\n\xE9 0\r\n", 2, false)),
            "f:2: expected a literal, but found '\u00E9'");
  // In UTF-32, ']' begins as an lzma archive does.
  EXPECT_EQ(outcome(testing::widened("]\n", 4, false)), outcome("]\n"));
  EXPECT_EQ(outcome(testing::widened(text, 2, false) + "c"),
            "f: the UTF-16 text ends inside a character; the file may be cut short");
}

TEST(Input, ArchivesWithSeveralMembers) {
  const std::string large = large_text();
  const std::string expected = outcome(large);
  for (const auto& [name, pack] : kPackers) {
    for (const std::size_t piece : {1U, 7U, 100'000U}) {
      EXPECT_EQ(outcome(pack(kText) + pack("c"), {.piece = piece}), kInstance) << name;
    }
    EXPECT_EQ(outcome(pack(kText.substr(0, 20)) + pack("") + pack(kText.substr(20)) + pack("")), kInstance) << name;
    EXPECT_TRUE(outcome(pack(large.substr(0, 1U << 16U)) + pack(large.substr(1U << 16U))) == expected) << name;
  }
}

TEST(Input, ParsingWhileTheTextArrivesChangesNothing) {
  const std::string large = large_text();
  std::ostringstream colouring;
  generate(colouring, "coloring", {"900", "3", "5", "2", "4", "1"});
  std::string graph = "p edge 2000 2000\n";
  for (int vertex = 1; vertex <= 2000; ++vertex) graph += fmt::format("e {} {}\n", vertex, vertex % 1500 + 501);
  const std::string long_comment = "c " + std::string(9000, '-') + "\n";
  const std::vector<std::string> texts{large,
                                       "\xEF\xBB\xBF" + large,
                                       long_comment + large,
                                       large.substr(0, large.size() - 5),
                                       large.substr(0, 50'000) + "?" + large.substr(50'000),
                                       testing::widened(graph, 2, false),
                                       graph,
                                       colouring.str()};
  for (const std::string& text : texts) {
    const std::string packed = testing::zstd(text);
    const std::string expected = outcome(packed);
    for (const std::size_t piece : {61U, 4096U}) {
      EXPECT_TRUE(outcome(packed, {.piece = piece, .arrival = 4096}) == expected) << expected.substr(0, 80);
    }
  }
  const std::string faulty = testing::gzip("p cnf 1 1\n?\n" + large);
  EXPECT_EQ(outcome(faulty.substr(0, faulty.size() - 9), {.piece = 512, .arrival = 4096}),
            "f: the gzip data is cut short or damaged; get the file again");
}

TEST(Input, ArchivesMayBePadded) {
  for (const auto& [name, pack] : kPackers) {
    EXPECT_EQ(outcome(pack(kText.substr(0, 20)) + "\0\0\0\0"s + pack(kText.substr(20)) + std::string(70'000, '\0')),
              kInstance)
        << name;
  }
  for (char first = 0x50; first <= 0x5F; ++first) {
    EXPECT_EQ(outcome(first + "*M\x18\1\0\0\0?"s + testing::zstd(kText)), kInstance) << first;
  }
}

TEST(Input, AnLzmaMemberMayBeginWithZeros) {
  std::string packed = testing::lzma(kText, 0, 0);
  EXPECT_EQ(outcome(packed), kInstance);
  EXPECT_EQ(
      outcome(testing::lzma(kText.substr(0, 5), 0, 0) + testing::lzma(kText.substr(5), 0, 0) + std::string(20, '\0')),
      kInstance);
  EXPECT_EQ(outcome(packed.replace(1, 4, "\0\0\0\1"s)), kInstance);
}

// The sizes of the dictionary and of the text follow the first byte.
TEST(Input, AnLzmaHeaderMayHaveAnySettings) {
  for (const std::uint32_t position_bits : {0U, 2U, 4U}) {
    std::string packed = testing::lzma(kText, position_bits);
    for (const std::string& dictionary : {"\0\x10\0\0"s, "\x39\x30\0\0"s, "\0\0\x80\0"s, "\0\0\0\x04"s}) {
      EXPECT_EQ(outcome(packed.replace(1, 4, dictionary)), kInstance);
    }
    EXPECT_EQ(outcome(packed.substr(0, packed.size() - 3)),
              "f: the lzma data is cut short or damaged; get the file again");
  }
  EXPECT_EQ(outcome("\x7F"
                    "ELF\2\1\1"s +
                    std::string(50, '\0')),
            "f: this is a binary file, not a text instance");
}

// A block's header names its filter, 0x21, with one byte for the dictionary's size, and ends in a checksum.
TEST(Input, AnXzDictionaryMayBeLarge) {
  constexpr std::size_t kBlock = 12;
  std::string packed = testing::xz(kText);
  const std::size_t checked = 4 * static_cast<std::size_t>(packed[kBlock]);
  packed[packed.find("\x21\x01", kBlock) + 2] = 31;  // 192 MiB.
  const std::uint32_t sum = lzma_crc32(reinterpret_cast<const std::uint8_t*>(&packed[kBlock]), checked, 0);
  for (std::size_t i = 0; i < 4; ++i) packed[kBlock + checked + i] = static_cast<char>(sum >> (8 * i));
  EXPECT_EQ(outcome(packed), kInstance);
}

TEST(Input, HeldTextIsIntactAcrossItsSlabs) {
  std::string run(999'983, '\0');
  for (std::size_t i = 0; i < run.size(); ++i) run[i] = static_cast<char>(i % 251);
  io::Text text;
  for (int i = 0; i < 70; ++i) text.append(run);
  for (std::size_t first = 0; first < text.size(); first += run.size())
    EXPECT_TRUE(text.excerpt(first, run.size()) == run) << first;
}

// The second member is a comment, so nothing but the archive can show that it is incomplete.
TEST(Input, EveryTruncationOfAnArchiveIsAnError) {
  for (const auto& [name, pack] : kPackers) {
    const std::string first = pack(kText);
    const std::string both = first + pack("c the end\n");
    for (std::size_t size = 6; size < both.size(); ++size) {
      if (size == first.size()) continue;
      EXPECT_EQ(outcome(both.substr(0, size)),
                fmt::format("f: the {} data is cut short or damaged; get the file again", name))
          << size << " of " << first.size() << " and " << both.size();
    }
  }
}

TEST(Input, DamageNeverGivesAnotherInstance) {
  for (const auto& [name, pack] : kPackers) {
    const std::string packed = pack(kText);
    const std::string damaged = fmt::format("f: the {} data is cut short or damaged; get the file again", name);
    for (std::size_t place = 6; place < packed.size(); ++place) {
      std::string changed = packed;
      changed[place] ^= 0x10;
      const std::string result = outcome(changed);
      EXPECT_TRUE(result == damaged || result == kInstance) << name << " at " << place << ": " << result;
    }
    EXPECT_EQ(outcome(packed + "c p weight 2 0.5 0\n"), damaged);
  }
}

TEST(Input, OtherArchivesAreRefusedByName) {
  const std::string advice = " archives are not supported; unpack the file, or use gzip, xz, bzip2 or zstd";
  EXPECT_EQ(outcome("PK\x03\x04 data"), "f: zip" + advice);
  EXPECT_EQ(outcome(testing::gzip("a.cnf" + std::string(252, '\0') + "ustar  \0"s)), "f: tar" + advice);
  EXPECT_EQ(outcome(testing::gzip(testing::xz(kText))), "f: the file is compressed twice; unpack it once first");
  EXPECT_EQ(outcome(testing::gzip(std::string(1000, '\0'))), "f: this is a binary file, not a text instance");
}

TEST(Input, UnpackedSizeIsLimited) {
  const std::string packed = testing::gzip(kText);
  EXPECT_EQ(outcome(packed, {.max_unpacked = kText.size()}), kInstance);
  EXPECT_EQ(outcome(packed, {.max_unpacked = 40}),
            "f: the text is past the limit of 40 bytes for piped, compressed or UTF-16 input; save it as a plain file");
}

TEST(Input, AStopEndsUnpacking) {
  std::stop_source source;
  ReadOptions options;
  options.resources.stop = source.get_token();
  std::string stage;
  options.resources.on_progress = [&](const Progress& progress) {
    stage = progress.stage;
    source.request_stop();
  };
  // A read that went on would find the damage instead.
  EXPECT_THROW((void)read_text(testing::gzip(large_text()) + "?", "f", options), Interrupted);
  EXPECT_EQ(stage, "unpacking");
}

TEST_F(Files, AFileAndAPipeReadAsTheirText) {
  const std::string text = large_text();
  const std::string expected = outcome(text);
  std::ofstream(path) << "\xEF\xBB\xBF" << text;
  EXPECT_TRUE(describe(read_file(path)) == expected);
  EXPECT_TRUE(InstanceAccess::system(read_file(path)).variables.share_one_distribution());

  const std::filesystem::path pipe = directory / "pipe";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  const std::jthread writer([&] { std::ofstream(pipe) << text; });
  EXPECT_TRUE(describe(read_file(pipe)) == expected);
}

TEST_F(Files, TheTimeLimitEndsTheWaitForAPipe) {
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  ReadOptions options;
  options.resources.time_limit = std::chrono::milliseconds(10);
  EXPECT_THROW((void)read_file(path, options), Interrupted);
}

TEST_F(Files, UnreadableFiles) {
  EXPECT_EQ(error_of(directory), directory.string() + ": this is a directory; name a file in it");
  EXPECT_EQ(error_of(directory / "no\nne"),
            directory.string() + "/no\\x0Ane: cannot open the file: No such file or directory");

  std::ofstream(path) << large_text();
  ReadOptions options;
  options.resources.threads = 1;
  options.resources.on_progress = [&](const Progress& /*progress*/) { std::filesystem::resize_file(path, 10); };
  EXPECT_EQ(error_of(path, options),
            path.string() + ": the file shrank while it was read; try again once it is complete");
}

TEST(Input, TheFirstErrorWinsOnAnyNumberOfThreads) {
  std::string text = "p cnf 9 3000\n";
  for (int line = 2; line < 3002; ++line) text += line >= 1500 && line % 100 == 0 ? "1 ? 0\n" : "1 2 0\n";
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 7);
  for (const unsigned threads : {1U, 2U, 7U}) {
    Resources resources;
    resources.threads = threads;
    Runtime runtime(resources);
    EXPECT_EQ(testing::outcome(text, {}, runtime, {.piece = 64}), "f:1500: expected a literal, but found '?'");
  }
}

}  // namespace
}  // namespace lllcount
