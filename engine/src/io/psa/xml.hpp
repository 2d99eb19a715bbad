// XML as pugixml parses it, with the checks that pugixml leaves out. Whatever is wrong is a Fault at its element.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <pugixml.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/reading.hpp"

namespace lllcount::io::psa {

using Element = pugi::xml_node;
using Words = std::initializer_list<std::string_view>;

// Bounds every recursion of this reader: all follow the nesting of elements, and none follows a name.
inline constexpr int kMaxNesting = 1000;
// Bytes of a name, together with those of its containers.
inline constexpr std::size_t kMaxNameSize = 1000;
inline constexpr std::size_t kAnyNumber = std::numeric_limits<std::size_t>::max();

class Document {
 public:
  // Refuses a text whose root is none of `roots`.
  Document(const Reading& reading, const File& file, Words roots);

  [[nodiscard]] Element root() const { return tree_.document_element(); }

 private:
  std::string text_;  // Parsed in place.
  pugi::xml_document tree_;
};

inline std::string_view tag_of(Element element) { return element.name(); }
inline bool is_one_of(std::string_view word, Words words) { return std::ranges::find(words, word) != words.end(); }
// Labels and attributes describe an element, and change no answer.
inline bool is_annotation(Element element) { return is_one_of(tag_of(element), {"label", "attributes"}); }

// The children that are no annotations. There must be from `least` to `most`, and no text between them.
std::vector<Element> contents_of(Element element, std::size_t least = 0, std::size_t most = kAnyNumber);
inline Element content_of(Element element) { return contents_of(element, 1, 1).front(); }

// An attribute that we do not know might change the answer.
void allow_attributes(Element element, Words names);
// Values come without surrounding spaces.
std::optional<std::string_view> find_attribute(Element element, const char* name);
std::string_view attribute_of(Element element, const char* name);
std::size_t natural_of(Element element, const char* name);
// Of a <constant> or a <bool>.
bool truth_of(Element element);

// For messages: <tag>, 'name', and 'a', 'b', 'c'.
std::string show_tag(Element element);
std::string show_name(std::string_view name);
std::string show_names(const std::vector<std::string>& names);
// For a name that was not found: whether another is a near miss, and how a message that offers it ends.
bool same_but_for_case(std::string_view a, std::string_view b);
std::string advice_on_case(std::string_view name);
// "line 7", with the file if there are several.
std::string show_line(const Reading& reading, Element element);

[[noreturn]] void fail(Element element, const std::string& cause);
// For an element that has no place where it stands, or is not supported.
[[noreturn]] void refuse_element(Element element);
void warn(Reading& reading, Element element, const std::string& cause);

}  // namespace lllcount::io::psa
