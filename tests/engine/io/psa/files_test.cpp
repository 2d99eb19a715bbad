// A model that is split over several files.

#include <unistd.h>

#include <fstream>

#include "engine/io/packing.hpp"
#include "engine/io/psa/models.hpp"

namespace lllcount::testing::psa {
namespace {

class SplitModel : public ::testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directory(directory); }
  void TearDown() override { std::filesystem::remove_all(directory); }

  // The files are called 1, 2 and so on.
  Instance read(const std::vector<std::string>& texts) {
    std::vector<std::filesystem::path> paths;
    paths.reserve(texts.size());
    for (const std::string& text : texts)
      std::ofstream(paths.emplace_back(directory + std::to_string(paths.size() + 1))) << text;
    return read_files(paths, {.on_warning = [this](const std::string& warning) { warnings += warning; }});
  }

  std::string error_of(const std::vector<std::string>& texts) {
    try {
      read(texts);
    } catch (const InputError& error) {
      return std::string(error.what()).substr(directory.size());
    }
    return "";
  }

 public:
  std::string directory = ::testing::TempDir() + "lllcount-split-" + std::to_string(getpid()) + "/";
  std::string warnings;
  std::string gates = tree(gate("g", tagged("and", use("a") + use("&#xE9;"))));
  std::string data = model(event("a", "0.5") + event("&#xE9;", "0.25"));
};

TEST_F(SplitModel, NamesReachAcrossFilesInAnyOrderAndEncoding) {
  const std::string latin = "<?xml version='1.0' encoding='ISO-8859-1'?>" + model(event("\xE9", "0.25"));
  for (const Instance& instance : {read({gates, data}), read({data, gates}),
                                   read({gzip(latin), gates, widened(model(event("a", "0.5")), 2, false)})}) {
    expect_close(brute_force(InstanceAccess::system(instance)).fails, 0.125);
  }
  EXPECT_EQ(warnings, "");
}

TEST_F(SplitModel, MessagesNameTheirFileAndLine) {
  EXPECT_TRUE(error_of({data, gates, "<opsa-mef>\n<a>"}).starts_with("3:2: this is not well-formed"));
  EXPECT_TRUE(error_of({data.substr(0, 30), gates}).starts_with("1:2: this is not well-formed"));
  EXPECT_TRUE(error_of({gates, model(event("a", "0.5") + event("&#xE9;", "2"))}).starts_with("2:3: the basic event"));
  EXPECT_TRUE(error_of({gates, "\n<report/>"}).starts_with("2:2: a <report> is no part of a model"));
  EXPECT_TRUE(error_of({gates, gzip(data).substr(0, 20)}).starts_with("2: the gzip data is cut short"));
  EXPECT_EQ(error_of({gates, data, model(gate("a", use("g")))}),
            "3:2: the gate 'a' has the name of the basic event on line 2 of " + directory + "2; rename or remove one");
  read({gates, data, model("\n" + event("a", "0.1"))});
  EXPECT_EQ(warnings, directory + "3:3: the basic event 'a' is defined again; the last definition counts");
}

TEST_F(SplitModel, OtherFormatsTakeOneFile) {
  EXPECT_EQ(read({"p cnf 3 0\n"}).variable_count(), 3);
  EXPECT_THROW(read({"p cnf 3 0\n", "p cnf 3 0\n"}), InvalidArgument);
  EXPECT_THROW(read({gates, "p cnf 3 0\n"}), InvalidArgument);
  EXPECT_THROW(read({}), InvalidArgument);
}

}  // namespace
}  // namespace lllcount::testing::psa
