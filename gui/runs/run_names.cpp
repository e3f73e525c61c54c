#include "gui/runs/run_names.hpp"

#include <QStringList>
#include <algorithm>
#include <set>

#include "gui/base/text.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/restart_changes.hpp"
#include "solver/case/schema.hpp"

namespace brezza {
namespace {

bool names_the_gas(const std::string& key) {
  return key == "fluid.eos" || key == "fluid.name";
}

QString setting_text(const CaseDocument& document, const std::string& key, bool is_later) {
  const QString dotted = to_qt(key).remove('"');
  const QString name =
      key.starts_with("boundary.") ? dotted.section('.', 1).replace('.', ' ') : dotted.section('.', -1);
  const KeySchema* schema = find_key(key);
  const QString value =
      to_qt(document.get(key).value_or(schema == nullptr ? "" : schema->default_value)).remove('"');
  if (value.isEmpty()) return (document.has(key) ? "with " : "without ") + name;
  if (value.size() > 28) return (is_later ? "new " : "old ") + name;
  return names_the_gas(key) ? value : name + " = " + value;
}

}  // namespace

std::vector<std::string> flow_differences(const Case& one, const Case& other) {
  std::set<std::string> keys;
  for (const CaseChange& change : restart_changes(one.text, other.text)) keys.insert(change.key);
  return {keys.begin(), keys.end()};
}

bool name_by_difference(Recording& earlier, Recording& later) {
  std::vector<std::string> keys = flow_differences(earlier.settings, later.settings);
  // Formulas that use a changed constant count as changed too.
  const CaseDocument before(earlier.settings.text);
  const CaseDocument after(later.settings.text);
  std::erase_if(keys,
                [&](const std::string& key) { return before.get(key) && before.get(key) == after.get(key); });
  // A change of gas takes its constants along.
  if (std::ranges::any_of(keys, names_the_gas))
    std::erase_if(keys,
                  [](const std::string& key) { return key.starts_with("fluid.") && !names_the_gas(key); });
  std::stable_partition(keys.begin(), keys.end(), names_the_gas);
  if (keys.empty() || keys.size() > 4) return false;
  for (Recording* recording : {&earlier, &later}) {
    QStringList parts;
    for (const std::string& key : keys)
      parts << setting_text(recording == &earlier ? before : after, key, recording == &later);
    recording->name = recording->name.section(':', 0, 0) + ": " + parts.mid(0, 2).join(", ") +
                      (keys.size() > 2 ? ", …" : "");
  }
  return true;
}

}  // namespace brezza
