#include "io/psa/xml.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <new>

#include "io/bytes/input.hpp"
#include "io/quote.hpp"
#include "io/scanning/layout.hpp"

namespace lllcount::io::psa {
namespace {

constexpr std::size_t kShownLength = 200;
constexpr std::size_t kShownNames = 200;
// Finding a warning's line takes a pass over the text.
constexpr std::size_t kMostWarnings = 20;

// Without the last two, pugixml would drop text outside the root, and the document type, in silence.
constexpr unsigned kParsing =
    pugi::parse_default | pugi::parse_trim_pcdata | pugi::parse_fragment | pugi::parse_doctype;

struct Refusal {
  std::string_view tag;
  std::string_view advice;
};

constexpr std::string_view kPaste = "name that file beside this one, or put its definitions in this place";
constexpr std::string_view kNumber = "write its value as a <float>";

constexpr auto kRefusals = std::to_array<Refusal>({
    {"include", kPaste},
    {"xi:include", kPaste},
    {"define-substitution", "it rewrites cut sets, so write what it means into the gates"},
    {"define-alignment", "count each phase as a model of its own"},
    {"define-extern-library", "no outside code is run"},
    {"define-extern-function", "no outside code is run"},
    {"extern-function", kNumber},
    {"test-initiating-event", kNumber},
    {"test-functional-event", kNumber},
});

// A last node in each tree says where its file begins, so that an element alone is enough to place a fault.
void note_start(pugi::xml_document& tree, Offset start) {
  if (!tree.append_child(pugi::node_declaration).append_attribute("start").set_value(start)) throw std::bad_alloc();
}

Offset offset_of(Element element) {
  const std::ptrdiff_t offset = element.offset_debug();
  if (offset < 0) return kNowhere;
  return element.root().last_child().attribute("start").as_ullong() + static_cast<Offset>(offset);
}

// Tells which places lie in a comment, a CDATA section or a processing instruction, where '&' is a plain character.
class Verbatim {
 public:
  explicit Verbatim(std::string_view text) : text_(text) {}

  // The places must rise.
  bool holds(std::size_t place) {
    for (std::size_t open = 0; end_ <= place && (open = text_.substr(0, place).find('<', end_)) != kNone;) pass(open);
    return is_verbatim_ && place < end_;
  }

 private:
  static constexpr std::size_t kNone = std::string_view::npos;
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kMarks{
      {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}}};

  void pass(std::size_t open) {
    is_verbatim_ = true;
    for (const auto& [opening, closing] : kMarks) {
      if (!text_.substr(open).starts_with(opening)) continue;
      end_ = text_.find(closing, open + opening.size());
      return;
    }
    // A tag's values open nothing, whatever they hold.
    is_verbatim_ = false;
    end_ = open;
    while ((end_ = text_.find_first_of("<>'\"", end_ + 1)) != kNone && text_[end_] != '<' && text_[end_] != '>') {
      end_ = text_.find(text_[end_], end_ + 1);
      if (end_ == kNone) return;
    }
  }

  std::string_view text_;
  std::size_t end_ = 0;  // Of the last markup that was passed.
  bool is_verbatim_ = false;
};

// pugixml ends a text at a zero, written as a byte or as a reference, and lets a large reference wrap around.
void check_characters(std::string_view text, Offset start) {
  constexpr std::uint32_t kLastCodePoint = 0x10FFFF;
  if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) {
    throw Fault(start + zero, "XML cannot hold a zero byte; the file may be damaged");
  }
  Verbatim verbatim(text);
  for (std::size_t at = text.find("&#"); at != std::string_view::npos; at = text.find("&#", at + 2)) {
    const bool hexadecimal = text.substr(at + 2).starts_with('x');
    const std::string_view digits = text.substr(at + (hexadecimal ? 3 : 2));
    std::uint32_t point = 0;
    const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), point, hexadecimal ? 16 : 10);
    if (read.ptr != digits.data() && (point == 0 || point > kLastCodePoint) && !verbatim.holds(at)) {
      throw Fault(start + at, "this '&#' reference names no character of XML");
    }
  }
}

[[noreturn]] void refuse_text(Element text) {
  const std::string_view value = text.value();
  fail(text, fmt::format("the text {} has no meaning here{}", quote(value),
                         value.starts_with('&') ? "; entities are not expanded" : ""));
}

// Whether a document type has this markup outside its comments, processing instructions and quoted text.
bool declares(std::string_view type, std::string_view markup) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kSkipped{
      {{"<!--", "-->"}, {"<?", "?>"}, {"'", "'"}, {"\"", "\""}}};
  while (!type.empty() && !type.starts_with(markup)) {
    const auto* marks = std::ranges::find_if(kSkipped, [&](const auto& pair) { return type.starts_with(pair.first); });
    const std::size_t end = marks == kSkipped.end() ? 0 : type.find(marks->second, marks->first.size());
    type.remove_prefix(end == std::string_view::npos ? type.size() : end + 1);
  }
  return !type.empty();
}

void check_top_level(const pugi::xml_document& tree) {
  for (const Element node : tree.children()) {
    if (node.type() == pugi::node_declaration) continue;
    if (node.type() == pugi::node_doctype) {
      if (declares(node.value(), "<!ENTITY")) {
        fail(node, "<!ENTITY> is not supported; no entity is expanded, so write each one out");
      }
      if (declares(node.value(), "<!ATTLIST")) {
        fail(node, "<!ATTLIST> is not supported; write each attribute out");
      }
    } else if (node.type() != pugi::node_element) {
      refuse_text(node);
    } else if (node != tree.document_element()) {
      fail(node, fmt::format("{} follows the end of the root element; a file holds one model", show_tag(node)));
    }
  }
}

struct NestingCheck : pugi::xml_tree_walker {
  explicit NestingCheck(const Runtime& of) : runtime(of) {}

  bool for_each(Element& node) override {
    if (++seen == 0) runtime.check_stop();
    if (depth() < kMaxNesting || node.type() != pugi::node_element) return true;
    fail(node,
         fmt::format("elements are nested past the limit of {}; give inner formulas gates of their own", kMaxNesting));
  }

  const Runtime& runtime;
  std::uint8_t seen = 0;
};

// All other tags are in lower case.
std::string spelling_of(std::string_view tag) {
  for (const std::string_view mixed : {"GLM", "Weibull", "define-CCF-group"}) {
    if (same_but_for_case(tag, mixed)) return std::string(mixed);
  }
  std::string lower(tag);
  std::ranges::transform(lower, lower.begin(), lower_case);
  return lower;
}

std::string expected_number(std::size_t least, std::size_t most) {
  if (least == most) return counted(least, "element");
  if (most == kAnyNumber) return "at least " + counted(least, "element");
  return fmt::format("{} to {} elements", least, most);
}

}  // namespace

Document::Document(const Reading& reading, const File& file, Words roots) {
  check_held_size(reading.text.size(), reading.sizes);
  reading.runtime.check_stop();
  text_ = reading.text.excerpt(file.first, file.last - file.first);
  check_characters(text_, file.first);
  // The closing zero is included, because pugixml overwrites the last byte.
  const auto parsed = tree_.load_buffer_inplace(text_.data(), text_.size() + 1, kParsing, pugi::encoding_utf8);
  if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
  note_start(tree_, file.first);
  const Offset last = file.first + text_.size() - 1;
  const Offset stop = file.first + static_cast<Offset>(parsed.offset);
  const bool cut_short = !parsed && stop >= last;
  // A web page is rarely well-formed, and that is not what its reader needs to hear.
  if (!root().empty() && !is_one_of(tag_of(root()), roots) && !cut_short) {
    if (const std::string spelling = spelling_of(tag_of(root())); is_one_of(spelling, roots)) {
      fail(root(), fmt::format("the root is {}; letter case matters, so write <{}>", show_tag(root()), spelling));
    }
    fail(root(),
         fmt::format("this looks like a web page or other XML: its root is {}, not <opsa-mef>", show_tag(root())));
  }
  if (!parsed) {
    throw Fault(std::min(stop, last), fmt::format("this is not well-formed XML ({}){}", parsed.description(),
                                                  cut_short ? "; the file may be cut short" : ""));
  }
  if (root().empty()) throw Fault(last, "this XML has no element; expected <opsa-mef>");
  check_top_level(tree_);
  NestingCheck check(reading.runtime);
  tree_.traverse(check);
}

std::vector<Element> contents_of(Element element, std::size_t least, std::size_t most) {
  std::vector<Element> contents;
  for (const Element child : element.children()) {
    if (child.type() != pugi::node_element) refuse_text(child);
    if (is_one_of(tag_of(child), {"include", "xi:include"})) refuse_element(child);
    if (!is_annotation(child)) contents.push_back(child);
  }
  if (contents.size() < least || contents.size() > most) {
    fail(element,
         fmt::format("{} must hold {}, not {}", show_tag(element), expected_number(least, most), contents.size()));
  }
  return contents;
}

void allow_attributes(Element element, Words names) {
  for (const pugi::xml_attribute attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    if (is_one_of(name, names) || name.starts_with("xml")) continue;
    const auto* near = std::ranges::find_if(names, [&](std::string_view own) { return same_but_for_case(own, name); });
    fail(element, fmt::format("the attribute {} of {} is not supported{}", quote(name), show_tag(element),
                              near == names.end() ? "" : advice_on_case(*near)));
  }
}

std::optional<std::string_view> find_attribute(Element element, const char* name) {
  std::optional<std::string_view> value;
  for (const pugi::xml_attribute attribute : element.attributes()) {
    if (std::string_view(attribute.name()) != name) continue;
    if (value) fail(element, fmt::format("{} has the attribute '{}' twice", show_tag(element), name));
    value = attribute.value();
    value->remove_prefix(std::min(value->find_first_not_of(' '), value->size()));
    value = value->substr(0, value->find_last_not_of(' ') + 1);
  }
  return value;
}

std::string_view attribute_of(Element element, const char* name) {
  const std::string_view value = find_attribute(element, name).value_or("");
  if (value.empty()) fail(element, fmt::format("{} needs the attribute '{}'", show_tag(element), name));
  return value;
}

std::size_t natural_of(Element element, const char* name) {
  const std::string_view text = attribute_of(element, name);
  const char* const end = text.data() + text.size();
  std::uint32_t value = 0;
  const auto read = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  if (read.ec == std::errc() && read.ptr == end) return value;
  fail(element, fmt::format("'{}' must be a whole number from 0 to {}, not {}", name,
                            std::numeric_limits<std::uint32_t>::max(), quote(text)));
}

bool truth_of(Element element) {
  allow_attributes(element, {"value"});
  contents_of(element, 0, 0);
  const std::string_view value = attribute_of(element, "value");
  if (is_one_of(value, {"true", "1"})) return true;
  if (is_one_of(value, {"false", "0"})) return false;
  fail(element, fmt::format("{} must be true or false, not {}", show_tag(element), quote(value)));
}

std::string show_tag(Element element) { return fmt::format("<{}>", printable(tag_of(element), kShownLength)); }

std::string show_name(std::string_view name) { return fmt::format("'{}'", printable(name, kShownLength)); }

std::string show_names(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kShownNames); ++i)
    text += (i == 0 ? "" : ", ") + show_name(names[i]);
  return names.size() <= kShownNames ? text : fmt::format("{} and {} more", text, names.size() - kShownNames);
}

bool same_but_for_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower_case, lower_case);
}

std::string advice_on_case(std::string_view name) { return "; letter case matters, and there is " + show_name(name); }

std::string show_line(const Reading& reading, Element element) {
  const Offset offset = offset_of(element);
  const std::string line = fmt::format("line {}", line_at(reading, offset));
  return reading.files.size() == 1 ? line : fmt::format("{} of {}", line, file_at(reading, offset).name);
}

void fail(Element element, const std::string& cause) { throw Fault(offset_of(element), cause); }

void refuse_element(Element element) {
  const auto* known = std::ranges::find(kRefusals, tag_of(element), &Refusal::tag);
  if (known != kRefusals.end()) fail(element, fmt::format("{} is not supported; {}", show_tag(element), known->advice));
  const std::string spelling = spelling_of(tag_of(element));
  fail(element, fmt::format("{} is not supported inside {}{}", show_tag(element), show_tag(element.parent()),
                            spelling == tag_of(element) ? "" : "; letter case matters, so write " + quote(spelling)));
}

void warn(Reading& reading, Element element, const std::string& cause) {
  const std::size_t given = reading.warnings.size();
  if (given > kMostWarnings) return;
  reading.warnings.emplace_back(offset_of(element), given < kMostWarnings ? cause : "further warnings are left out");
}

}  // namespace lllcount::io::psa
