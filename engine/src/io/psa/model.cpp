#include "io/psa/model.hpp"

#include <fmt/format.h>

namespace lllcount::io::psa {
namespace {

struct SortRow {
  Sort sort;
  std::string_view word;  // The tag of a reference; that of a definition has "define-" before it.
  std::string_view noun;
  std::size_t names;  // Its set of names.
};

constexpr auto kSorts = std::to_array<SortRow>({{Sort::gate, "gate", "gate", 0},
                                                {Sort::basic_event, "basic-event", "basic event", 0},
                                                {Sort::house_event, "house-event", "house event", 0},
                                                {Sort::parameter, "parameter", "parameter", 1},
                                                {Sort::group, "CCF-group", "common-cause group", 2}});

const SortRow& row_of(Sort sort) { return kSorts.at(static_cast<std::size_t>(sort)); }

std::optional<Sort> sort_called(std::string_view word) {
  const auto* row = std::ranges::find(kSorts, word, &SortRow::word);
  return row == kSorts.end() ? std::nullopt : std::optional(row->sort);
}

std::optional<Sort> sort_defined_by(std::string_view tag) {
  constexpr std::string_view kPrefix = "define-";
  return tag.starts_with(kPrefix) ? sort_called(tag.substr(kPrefix.size())) : std::nullopt;
}

// Nothing for an <event> of any sort.
std::optional<Sort> sort_wanted_by(Element reference) {
  if (tag_of(reference) != "event") return sort_called(tag_of(reference));
  const auto type = find_attribute(reference, "type");
  if (type && !is_one_of(*type, {"gate", "basic-event", "house-event"})) {
    fail(reference, fmt::format("an event's type is gate, basic-event or house-event, not {}", show_name(*type)));
  }
  return type ? sort_called(*type) : std::nullopt;
}

bool belongs_to_event_trees(std::string_view tag) {
  return is_one_of(tag, {"define-event-tree", "define-initiating-event", "define-initiating-event-group",
                         "define-consequence", "define-consequence-group", "define-rule"});
}

bool is_private(Element element, bool inherited) {
  const auto role = find_attribute(element, "role");
  if (role && !is_one_of(*role, {"private", "public"})) {
    fail(element, fmt::format("a role is private or public, not {}", show_name(*role)));
  }
  return role ? *role == "private" : inherited;
}

std::string_view name_in(std::string_view scope, Element element) {
  const std::string_view name = attribute_of(element, "name");
  if (scope.size() + name.size() <= kMaxNameSize) return name;
  fail(element, fmt::format("this name, with those of its containers, is past the limit of {} bytes", kMaxNameSize));
}

// "A.B." becomes "A.", and that becomes "".
std::string_view enclosing(std::string_view scope) {
  scope.remove_suffix(1);
  return scope.substr(0, scope.rfind('.') + 1);
}

}  // namespace

std::string Definition::shown() const { return fmt::format("the {} {}", row_of(sort).noun, show_name(public_name())); }

bool Definition::is_nearly_called(std::string_view other) const {
  const std::string full = path();
  const std::size_t start = full.size() - std::min(other.size(), full.size());
  return (start == 0 || full[start - 1] == '.') && same_but_for_case(full.substr(start), other) &&
         !full.ends_with(other);
}

Model::Model(Reading& reading, std::span<const Element> roots) : reading_(reading) {
  for (const Element root : roots) collect(root, {});
  for (Definition& definition : definitions_) {
    check_stop();
    if (definition.group) definition.uses.push_back(*definition.group);
    link(definition.element, definition);
  }
}

void Model::collect(Element container, Place place) {
  for (const Element element : contents_of(container)) {
    check_stop();
    const std::string_view tag = tag_of(element);
    const std::optional<Sort> sort = sort_defined_by(tag);
    if (sort == Sort::group) {
      collect_group(element, place);
    } else if (sort) {
      allow_attributes(element, {"name", "role", sort == Sort::parameter ? "unit" : ""});
      define(*sort, element, place);
    } else if (tag == "model-data") {
      allow_attributes(element, {});
      collect(element, place);
    } else if (is_one_of(tag, {"define-fault-tree", "define-component"})) {
      collect(element, enter(element, place));
    } else if (!belongs_to_event_trees(tag)) {
      refuse_element(element);
    } else if (!std::exchange(has_event_trees_, true)) {
      warn(reading_, element, "event trees, and the values that they set, are left aside; only fault trees are read");
    }
  }
}

void Model::collect_group(Element group, Place place) {
  allow_attributes(group, {"name", "role", "model"});
  const DefinitionId id = define(Sort::group, group, place);
  place.is_private = definitions_[id].is_private;
  if (group.child("members").empty()) fail(group, "<define-CCF-group> needs <members>");
  for (const Element members : group.children("members")) {
    for (const Element member : contents_of(members, 2)) {
      check_stop();
      if (tag_of(member) != "basic-event") refuse_element(member);
      allow_attributes(member, {"name"});
      contents_of(member, 0, 0);
      define(Sort::basic_event, member, place, id);
    }
  }
}

Model::Place Model::enter(Element container, Place outside) {
  allow_attributes(container, {"name", "role"});
  scopes_.push_back(fmt::format("{}{}.", outside.scope, name_in(outside.scope, container)));
  return {scopes_.back(), is_private(container, outside.is_private)};
}

// The format lets a later definition replace an earlier one. That is taken at its word only where nothing else can be
// meant: two trees that each define a public 'G1' may well mean two gates.
DefinitionId Model::define(Sort sort, Element element, Place place, std::optional<DefinitionId> group) {
  const Definition fresh{
      sort, element, place.scope, name_in(place.scope, element), is_private(element, place.is_private), group};
  Table& names = names_.at(row_of(sort).names);
  DefinitionId id = names.by_path.try_emplace(fresh.path(), size()).first->second;
  if (id == size() && !fresh.is_private) id = names.if_public.try_emplace(fresh.name, id).first->second;
  if (id == size()) {
    definitions_.push_back(fresh);
    return id;
  }
  Definition& earlier = definitions_[id];
  const bool alike = earlier.sort == sort && earlier.scope == fresh.scope && earlier.is_private == fresh.is_private;
  if (!alike || sort == Sort::group || group || earlier.group) {
    fail(element, fmt::format("{} has the name of the {} on {}; rename or remove one{}", fresh.shown(),
                              row_of(earlier.sort).noun, show_line(reading_, earlier.element),
                              earlier.scope == fresh.scope ? "" : ", or make it private"));
  }
  warn(reading_, element, fresh.shown() + " is defined again; the last definition counts");
  earlier = fresh;
  return id;
}

void Model::link(Element element, Definition& user) {
  for (const Element child : element.children()) {
    check_stop();
    if (names_event(child) || tag_of(child) == "parameter") {
      user.uses.push_back(resolve(child, user));
    } else if (!is_annotation(child) && tag_of(child) != "members") {
      link(child, user);
    }
  }
}

// The user's own container comes first. Tools disagree on whether one further out hides a public name.
std::optional<DefinitionId> Model::find(Element reference, std::string_view scope, const Table& names,
                                        std::optional<Sort> sort) const {
  const std::string_view name = attribute_of(reference, "name");
  const auto look_up = [&](const auto& table, const auto& key) -> std::optional<DefinitionId> {
    const auto found = table.find(key);
    if (found == table.end() || (sort && definitions_[found->second].sort != *sort)) return std::nullopt;
    return found->second;
  };
  std::optional<DefinitionId> inside = look_up(names.by_path, std::string(scope).append(name));
  if (inside) return inside;
  while (!inside && !scope.empty()) {
    scope = enclosing(scope);
    inside = look_up(names.by_path, std::string(scope).append(name));
  }
  const std::optional<DefinitionId> open = look_up(names.if_public, name);
  if (inside && open && inside != open) {
    fail(reference, fmt::format("{} may mean {} or the public {}; rename one, or write its full path", show_name(name),
                                show_name(definitions_[*inside].path()), show_name(definitions_[*open].path())));
  }
  return inside ? inside : open;
}

DefinitionId Model::resolve(Element reference, const Definition& user) const {
  const std::optional<Sort> sort = sort_wanted_by(reference);
  const Table& names = names_.at(row_of(sort.value_or(Sort::gate)).names);
  if (const auto id = find(reference, user.scope, names, sort)) return *id;

  const std::string_view noun = sort ? row_of(*sort).noun : "event";
  if (const auto other = find(reference, user.scope, names, std::nullopt)) {
    fail(reference, fmt::format("{} uses {} as a {}", user.shown(), definitions_[*other].shown(), noun));
  }
  const std::string_view name = attribute_of(reference, "name");
  fail(reference, fmt::format("{} uses the {} {}, which is not defined{}", user.shown(), noun, show_name(name),
                              advice_on_missing(name, names)));
}

std::string Model::advice_on_missing(std::string_view name, const Table& names) const {
  std::string advice;
  for (const Definition& other : definitions_) {
    check_stop();
    if (&names_.at(row_of(other.sort).names) != &names) continue;
    if (other.name == name) return " here; there is the private " + show_name(other.path());
    if (advice.empty() && other.is_nearly_called(name)) advice = advice_on_case(other.public_name());
  }
  return advice;
}

}  // namespace lllcount::io::psa
