// What an Open-PSA model defines, and which definition a name means.
#pragma once

#include <array>
#include <deque>
#include <unordered_map>

#include "io/psa/xml.hpp"

namespace lllcount::io::psa {

using DefinitionId = std::size_t;

// A member of a common-cause group is a basic event.
enum class Sort { gate, basic_event, house_event, parameter, group };

struct Definition {
  Sort sort;
  Element element;
  std::string_view scope;  // The names of its containers, each followed by a dot.
  std::string_view name;
  bool is_private;
  std::optional<DefinitionId> group = {};  // Of a member.
  std::vector<DefinitionId> uses = {};     // In the order of the text.

  [[nodiscard]] std::string path() const { return std::string(scope).append(name); }
  // The shortest name that is its alone.
  [[nodiscard]] std::string public_name() const { return is_private ? path() : std::string(name); }
  // "the gate 'G'".
  [[nodiscard]] std::string shown() const;
  // Whether `other` differs from its name, or from the end of its path, in letter case alone.
  [[nodiscard]] bool is_nearly_called(std::string_view other) const;
};

// Whether the element names an event, in a formula.
inline bool names_event(Element element) {
  return is_one_of(tag_of(element), {"gate", "basic-event", "house-event", "event"});
}

class Model {
 public:
  // Refuses a name that is undefined, ambiguous or of two things, anywhere in the model.
  Model(Reading& reading, std::span<const Element> roots);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  [[nodiscard]] std::size_t size() const { return definitions_.size(); }
  [[nodiscard]] const Definition& operator[](DefinitionId id) const { return definitions_[id]; }

  void check_stop() const { reading_.runtime.check_stop(); }

  // What `reference`, which names an event or a parameter, means inside `user`.
  [[nodiscard]] DefinitionId resolve(Element reference, const Definition& user) const;

 private:
  struct Place {
    std::string_view scope;
    bool is_private = false;
  };
  // Events share one set of names. Parameters have another, and so have groups.
  struct Table {
    std::unordered_map<std::string, DefinitionId> by_path;
    std::unordered_map<std::string_view, DefinitionId> if_public;
  };

  void collect(Element container, Place place);
  void collect_group(Element group, Place place);
  Place enter(Element container, Place outside);
  DefinitionId define(Sort sort, Element element, Place place, std::optional<DefinitionId> group = {});
  void link(Element element, Definition& user);
  [[nodiscard]] std::optional<DefinitionId> find(Element reference, std::string_view scope, const Table& names,
                                                 std::optional<Sort> sort) const;
  [[nodiscard]] std::string advice_on_missing(std::string_view name, const Table& names) const;

  Reading& reading_;
  std::deque<std::string> scopes_;  // Growing moves none.
  std::vector<Definition> definitions_;
  std::array<Table, 3> names_;
  bool has_event_trees_ = false;
};

}  // namespace lllcount::io::psa
