#include "gui/base/text.hpp"

#include <QFile>
#include <QLocale>
#include <QRegularExpression>
#include <QSaveFile>
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace brezza {

std::filesystem::path to_path(const QString& text) {
  return QFile::encodeName(text).toStdString();
}

QString from_path(const std::filesystem::path& path) {
  return QFile::decodeName(path.c_str());
}

QString format_number(double value, int digits) {
  if (!std::isfinite(value)) return "–";
  if (value == 0) return "0";
  const double size = std::abs(value);
  if (size >= 1e3 && size < 1e6) digits = std::max(digits, static_cast<int>(std::log10(size + 0.5)) + 1);
  QString text = QString::number(value, 'g', digits);
  if (text.endsWith("00000") && !text.contains('.') && size >= 1e6)
    text = QString::number(text.toDouble(), 'e', QLocale::FloatingPointShortest);
  return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-");
}

QString format_duration(double seconds) {
  const long whole = std::lround(std::clamp(seconds, 0.0, 1e9));
  if (seconds < 9.95) return QString::number(seconds, 'f', 1) + " s";
  if (whole < 100) return QString("%1 s").arg(whole);
  if (whole < 3600) return QString("%1 min %2 s").arg(whole / 60).arg(whole % 60);
  return QString("%1 h %2 min").arg(whole / 3600).arg(whole % 3600 / 60);
}

QString format_bytes(double bytes) {
  if (bytes >= 1e9) return format_number(bytes / 1e9, 3) + " GB";
  return bytes >= 1e6 ? format_number(bytes / 1e6, 3) + " MB" : format_number(bytes / 1e3, 3) + " kB";
}

QString as_label(std::string_view name) {
  QString label = to_qt(name).replace('_', ' ');
  if (!label.isEmpty()) label[0] = label[0].toUpper();
  return label;
}

QString without_place(const Problem& problem) {
  return to_qt(Problem{{{}, 0, problem.origin.key}, problem.message}.text());
}

QString without_place(QString text, const QString& file) {
  return text.remove(QRegularExpression("(" + QRegularExpression::escape(file) + "(:\\d+)?|--set|--vary): "));
}

std::vector<Tick> linear_ticks(double low, double high, int count) {
  const double rough = (high - low) / std::max(count, 2);
  if (!(rough > 1e-15 * std::abs(high)) || !std::isfinite(rough)) return {{low, format_number(low, 6)}};
  const double decade = std::pow(10.0, std::floor(std::log10(rough)));
  const double ratio = rough / decade;
  const double spacing = decade * (ratio < 1.5 ? 1 : ratio < 3.3 ? 2 : ratio < 7.2 ? 5 : 10);
  const double largest = std::max(std::abs(low), std::abs(high));
  const int digits = std::clamp(static_cast<int>(std::log10(largest / decade)) + 2, 3, 16);
  const double first = std::ceil(low / spacing - 1e-6);
  std::vector<Tick> ticks;
  for (int i = 0; first + i <= high / spacing + 1e-6 && i < 100; ++i) {
    const double value = (first + i) * spacing;
    ticks.push_back({std::clamp(value, low, high), format_number(value, digits)});
  }
  return ticks;
}

std::vector<Tick> logarithmic_ticks(double low, double high, int count) {
  std::vector<Tick> ticks;
  if (high - low < 0.7) {
    ticks = linear_ticks(std::pow(10.0, low), std::pow(10.0, high), count);
    for (Tick& tick : ticks) tick.value = std::log10(tick.value);
    return ticks;
  }
  const int stride = std::max(1, static_cast<int>(std::ceil((high - low) / (count + 1))));
  for (int power = static_cast<int>(std::floor(low / stride)) * stride; power <= high; power += stride) {
    for (const double factor : {1.0, 2.0, 5.0}) {
      const double value = power + std::log10(factor);
      if (value < low || value > high || (factor > 1 && high - low > 1.8)) continue;
      const bool plain = power >= -2 && power <= 3;
      ticks.push_back(
          {value, plain ? format_number(std::pow(10.0, value), 3) : QString("%1e%2").arg(factor).arg(power)});
    }
  }
  return ticks;
}

void write_whole_file(const QString& path, const QByteArray& contents) {
  QSaveFile file(path);
  if (!file.open(QIODevice::WriteOnly) || file.write(contents) != contents.size() || !file.commit()) {
    throw std::runtime_error(QString("Cannot write %1: %2").arg(path, file.errorString()).toStdString());
  }
}

}  // namespace brezza
