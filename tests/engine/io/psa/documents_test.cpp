// The XML around a model, the options, and reports of cut sets.

#include <iconv.h>

#include "engine/io/psa/models.hpp"

namespace lllcount::testing::psa {
namespace {

using namespace std::string_literals;

// `more` is on line 4.
std::string small(std::string_view more = "") {
  return tree(gate("g", use("a")) + event("a", "0.25") + std::string(more));
}

TEST(OpenPsa, WhatOnlyDescribesIsSkipped) {
  const std::string notes =
      "<label>A &lt;pump&gt; <![CDATA[<gate name='x'/>]]></label><!-- <include/> -->"
      "<attributes><attribute name='zone' value='2'/></attributes>";
  const std::string text =
      "\xEF\xBB\xBF\n<?xml version='1.0'?>\n<!DOCTYPE opsa-mef SYSTEM 'absent.dtd'>\n" +
      tree(notes + gate("g", notes + use(" a&#38;b ")) + defined("basic-event", "a&amp;b", notes + number("0.25")));
  expect_probability(text, 0.25);
  EXPECT_EQ(warnings_of(text), "");
}

TEST(OpenPsa, NamesOutsideTheBasicPlaneStayDistinctInUtf16) {
  const std::u16string wide =
      u"<opsa-mef><define-gate name='g'><event name='\U0001F525'/></define-gate>"
      u"<define-basic-event name='\U0001F525'><float value='0.25'/></define-basic-event>"
      u"<define-basic-event name='\U0001F30A'><float value='0.5'/></define-basic-event></opsa-mef>";
  std::string bytes;
  for (const char16_t unit : wide) bytes += {static_cast<char>(unit & 0xFFU), static_cast<char>(unit >> 8U)};
  expect_probability(bytes, 0.25);
  EXPECT_EQ(read_text(bytes).variable_name(0), "\xF0\x9F\x94\xA5");
}

// The name stands as it is in the gate, and as `reference` in its definition.
std::string declared(std::string_view encoding, std::string_view name, std::string_view reference) {
  return fmt::format("<?xml version='1.0' encoding = \"{}\"?>", encoding) +
         tree(gate("g", use(name)) + event(reference, "0.25"));
}

TEST(OpenPsa, TheDeclaredEncodingIsRead) {
  expect_probability(declared("ISO-8859-1", "\xE9", "&#xE9;"), 0.25);
  expect_probability(declared("windows-1252", "\x80", "&#x20AC;"), 0.25);
  expect_probability(declared("koi8-r", "\xC4", "&#x434;"), 0.25);
  for (const std::size_t shift : {0U, 1U}) {
    std::string text = declared("Shift_JIS", "\x95\x5C", "&#x8868;");
    const std::size_t end = text.find("<opsa-mef>");
    text.insert(end, (std::size_t{64} << 10U) - shift - text.find('\x95'), ' ');  // Where one step of conversion ends.
    expect_probability(text, 0.25);
  }
  expect_probability(declared("US-ASCII", "\xFF", "\xFF"), 0.25);
  expect_probability(declared("utf-16", "\u00E9", "&#xE9;"), 0.25);
  expect_probability("\xEF\xBB\xBF" + declared("ISO-8859-1", "\u00E9", "&#xE9;"), 0.25);
  EXPECT_EQ(warnings_of(declared("runes", "a", "a")),
            "f:1: the encoding 'runes' is not known, so the text is read as UTF-8\n");
}

TEST(OpenPsa, EbcdicIsRead) {
  for (const char* encoding : {"IBM037", "IBM500"}) {
    std::string text = declared(encoding, "[\xE9", "&#x5B;&#xE9;");
    std::string bytes(text.size(), ' ');
    char* from = text.data();
    char* to = bytes.data();
    std::size_t left = text.size();
    std::size_t room = left;
    iconv_t state = iconv_open(encoding, "ISO-8859-1");
    ASSERT_NE(reinterpret_cast<std::intptr_t>(state), -1);
    iconv(state, &from, &left, &to, &room);
    iconv_close(state);
    expect_probability(bytes, 0.25);
  }
}

TEST(OpenPsa, ADocumentTypeDeclaresNothingInCommentsOrQuotes) {
  expect_probability("<!DOCTYPE opsa-mef SYSTEM '<!ENTITY' [ <!-- <!ENTITY & --> <?a <!ATTLIST ?> ]>" + small(), 0.25);
  expect_refusal("<!DOCTYPE opsa-mef SYSTEM '<!--' [ <!-- it's --><!ENTITY p '1'> ]>" + small(), "f:1: <!ENTITY> is");
}

TEST(OpenPsa, CommentsHoldNoReferences) {
  expect_probability(
      small("<!-- it's & &#0; <a b=' --><?note &#0; ?><label>\"<![CDATA[&#x110000;]]></label><!--&#0;-->"), 0.25);
  expect_refusal(small("<!-- &#0; -->\n" + event("<!--", "0.5&#0;e-3") + "<!-- -->"), "f:5: this '&#' reference");
}

TEST(OpenPsa, ANameInTheWrongCaseIsOffered) {
  expect_refusal(small(gate("h", use("A"))),
                 "f:4: the gate 'h' uses the event 'A', which is not defined; letter case matters, and there is 'a'");
  expect_refusal(small(), "f: there is no gate 't.G'; letter case matters, and there is 'g'", with_top("t.G"));
  expect_refusal("<OPSA-MEF/>", "f:1: the root is <OPSA-MEF>; letter case matters, so write <opsa-mef>");
}

TEST(OpenPsa, EventTreesAreLeftAsideWithOneWarning) {
  const std::string text =
      small("<define-initiating-event name='i'/>\n" + defined("event-tree", "E", use("g", "gate")));
  expect_probability(text, 0.25);
  EXPECT_EQ(warnings_of(text),
            "f:4: event trees, and the values that they set, are left aside; only fault trees are read\n");
}

TEST(OpenPsa, WhatWouldChangeTheAnswerIsRefusedByNameAndLine) {
  for (const char* tag :
       {"include", "xi:include", "define-substitution", "define-alignment", "define-extern-library", "define-spare"}) {
    expect_refusal(small(fmt::format("<{}/>", tag)), fmt::format("f:4: <{}> is not supported", tag));
  }
  expect_refusal(small("\n&more;"), "f:5: the text '&more;' has no meaning here; entities are not expanded");
  expect_refusal("\n<!DOCTYPE opsa-mef [<!ENTITY p '0.5'>]>" + small(), "f:2: <!ENTITY> is not supported");
  expect_refusal("<!DOCTYPE opsa-mef [<!ATTLIST define-gate role CDATA 'private'>]>" + small(),
                 "f:1: <!ATTLIST> is not");
}

TEST(OpenPsa, DamagedXmlIsRefused) {
  const std::string text = small();
  for (std::size_t size = 1; size + 1 < text.size(); ++size) expect_refusal(text.substr(0, size), "f:");
  expect_probability(text.substr(0, text.size() - 1), 0.25);
  expect_refusal(text.substr(0, text.find("</opsa")),
                 "f:4: this is not well-formed XML (Start-end tags mismatch); the file may be cut short");
  expect_refusal(small("<a></b>"), "f:4: this is not well-formed XML");
  expect_refusal(text + text, "f:6: <opsa-mef> follows the end of the root element");
  expect_refusal(text + "x", "f:6: the text 'x' has no meaning here");
  expect_refusal(text + "\0"s + text, "f:6: XML cannot hold a zero byte");
  for (const char* digits : {"0.5&#0;e-3", "0.5&#x100000000;e-3"})
    expect_refusal(small(event("b", digits)), "f:4: this '&#' reference");
  expect_refusal(small(event(std::string(999, 'n'), "0.1")),
                 "f:4: this name, with those of its containers, is past the limit");
  expect_refusal("<!DOCTYPE html>\n<html><body><p>Not found<br></body></html>\n", "f:2: this looks like a web page");
  std::string cut_tag;
  for (int shown = 0; shown < 60; ++shown) cut_tag += "\\xFF";
  expect_refusal("<" + std::string(150, '\xFF') + "/>",
                 "f:1: this looks like a web page or other XML: its root is <" + cut_tag + "...>");
}

TEST(OpenPsa, MessagesEscapeNames) {
  expect_refusal(tree(gate("g&#27;[2J", use("a&#10;\xFF"))), R"(f:2: the gate 'g\x1B[2J' uses the event 'a\x0A\xFF')");
}

TEST(OpenPsa, OptionsMustFitTheFormat) {
  expect_probability(small(), 0.25, {.format = Format::open_psa});
  expect_refusal(small(), "f:1: this is Open-PSA XML; leave out --format", {.format = Format::dnf});
  expect_refusal(small(), "f:1: --colors does not apply", {.colors = 3});
  expect_refusal("p cnf 1 0\n", "f: expected Open-PSA XML", {.format = Format::open_psa});
  expect_refusal("p dnf 1 0\n", "f: --top applies to Open-PSA", with_top("g"));
  expect_refusal("p dnf 1 0\n", "f: --mission-time applies to Open-PSA", {.mission_time = 1});
}

constexpr std::string_view kSum = R"(<sum-of-products name="leak" products="2">
<product order="2"><basic-event name="T.a"/><basic-event name="b"/></product>
<product order="2"><not><basic-event name="T.a"/></not>
  <ccf-event ccf-group="P"><basic-event name="b"/><basic-event name="c"/></ccf-event></product>
</sum-of-products>
)";

constexpr std::string_view kImportance = R"(<importance name="leak">
<basic-event name="b" probability="0.2" MIF="0.1"/><basic-event name="T.a" probability="0.1"/>
<ccf-event ccf-group="P" probability="0.3"><basic-event name="b"/><basic-event name="c"/></ccf-event>
</importance>
)";

// The results begin on line 2.
template <class... Parts>
std::string report(const Parts&... parts) {
  return "<report><information><time>noon</time></information><results>\n" + (std::string(parts) + ...) +
         "</results></report>";
}

TEST(OpenPsa, AReportIsADnfOfItsCutSets) {
  const std::string text = report(kSum, kImportance);
  expect_probability(text, 0.1 * 0.2 + 0.9 * 0.3);
  const Instance instance = read_text(text);
  EXPECT_EQ(instance.top_event(), "leak");
  EXPECT_EQ(instance.variable_name(2), "P[b c]");
  EXPECT_EQ(instance.constraint_count(), 2);
  EXPECT_TRUE(warnings_of(text).starts_with("f:2: the result is for these cut sets"));
  expect_probability(report("<sum-of-products name='never'/>"), 0);
  expect_probability(report("<sum-of-products name='always'><product/></sum-of-products>"), 1);
}

TEST(OpenPsa, EachListOfAReportHasItsOwnProbabilities) {
  const std::string text =
      report(kSum, kImportance,
             "<sum-of-products name='leak' alignment='Year' phase='Repair'><product><basic-event name='b'/>"
             "</product></sum-of-products><importance name='leak' alignment='Year' phase='Repair'>"
             "<basic-event name='b' probability='0.7'/></importance>");
  expect_refusal(text, "f: choose one of the report's lists of cut sets with --top: 'leak', 'Year.Repair.leak'");
  expect_probability(text, 0.29, with_top("leak"));
  expect_probability(text, 0.7, with_top("Repair.leak"));
  expect_refusal(text, "f: there is no 'fire'; choose", with_top("fire"));
}

TEST(OpenPsa, AnIncompleteReportIsRefused) {
  expect_refusal(report(kSum), "f:3: the report has no probability for 'T.a'; run SCRAM with '--importance true'");
  expect_refusal(report(""), "f: this <report> has no <sum-of-products>");
  expect_refusal(report(kSum, kImportance), "f:1: --mission-time cannot change", {.mission_time = 1});
  const std::string short_list = report("<sum-of-products name='g' products='1'/>");
  expect_refusal(short_list, "f:2: the report declares 1 product, but has 0");
  expect_probability(short_list, 0, {.ignore_header = true});
}

}  // namespace
}  // namespace lllcount::testing::psa
