#pragma once

#include <QString>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/errors.hpp"

namespace brezza {

inline QString to_qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}
std::filesystem::path to_path(const QString& text);
QString from_path(const std::filesystem::path& path);

/// "0.0125", "101325" or "1.3e-7", whatever the locale.
QString format_number(double value, int digits = 4);
QString format_duration(double seconds);
QString format_bytes(double bytes);
/// "gauge_pressure" becomes "Gauge pressure".
QString as_label(std::string_view name);

/// "key: message". The window's text may be in no file yet, so it cites no lines.
QString without_place(const Problem& problem);
/// The same for messages that cite this case file or the command line's flags.
QString without_place(QString text, const QString& file);

struct Tick {
  double value;
  QString label;
};

/// About `count` round numbers within the range, with as many digits as tell them apart.
std::vector<Tick> linear_ticks(double low, double high, int count);
/// The same for an axis of decimal logarithms.
std::vector<Tick> logarithmic_ticks(double low, double high, int count);

/// Replaces the file only once all is written. Throws std::runtime_error.
void write_whole_file(const QString& path, const QByteArray& contents);

}  // namespace brezza
