#pragma once

#include <cmath>
#include <nlohmann/json.hpp>

#include "solver/base/errors.hpp"

namespace brezza {

/// A value in a JSON file, which knows its key there. Each member throws InputError for a value of another
/// kind.
class JsonEntry {
 public:
  JsonEntry(const nlohmann::json& value, Origin origin) : value_(&value), origin_(std::move(origin)) {}

  bool has(const std::string& key) const { return value_->is_object() && value_->contains(key); }
  [[noreturn]] void refuse(const std::string& message) const { throw InputError(origin_, message); }

  JsonEntry operator[](const std::string& key) const {
    const Origin origin{origin_.file, 0, origin_.key.empty() ? key : origin_.key + "." + key};
    if (!has(key)) throw InputError(origin, "is missing, so this is no fluid file in CoolProp's format");
    return {value_->at(key), origin};
  }

  /// The entries of an array. Anything else is a list of one.
  std::vector<JsonEntry> list() const {
    if (!value_->is_array()) return {*this};
    std::vector<JsonEntry> entries;
    for (const nlohmann::json& entry : *value_)
      entries.emplace_back(entry,
                           Origin{origin_.file, 0, origin_.key + "[" + std::to_string(entries.size()) + "]"});
    return entries;
  }

  JsonEntry first() const {
    if (list().empty()) refuse("is empty");
    return list().front();
  }

  /// Empty if it is absent.
  std::string text(const std::string& key) const {
    return has(key) && value_->at(key).is_string() ? value_->at(key).get<std::string>() : "";
  }

  double number() const {
    if (!value_->is_number() || !std::isfinite(value_->get<double>())) refuse("must be a number");
    return value_->get<double>();
  }

  double positive(const std::string& key) const {
    if (!((*this)[key].number() > 0)) (*this)[key].refuse("must be positive");
    return (*this)[key].number();
  }

  double number(const std::string& key, double absent) const {
    return has(key) ? (*this)[key].number() : absent;
  }

  /// The rows of a table whose columns are the arrays of these keys. The first sets their number.
  std::vector<std::vector<double>> rows(std::initializer_list<const char*> keys) const {
    std::vector<std::vector<double>> table((*this)[*keys.begin()].list().size());
    for (const char* key : keys) {
      const std::vector<JsonEntry> column = (*this)[key].list();
      if (column.size() < table.size())
        (*this)[key].refuse(std::string("must have as many entries as ") + *keys.begin());
      for (std::size_t row = 0; row < table.size(); ++row) table[row].push_back(column[row].number());
    }
    return table;
  }

 private:
  const nlohmann::json* value_;
  Origin origin_;
};

}  // namespace brezza
