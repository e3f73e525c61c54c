#include "gui/base/pictures.hpp"

#include <QBuffer>
#include <QDialog>
#include <QDialogButtonBox>
#include <QEventLoop>
#include <QFormLayout>
#include <QSpinBox>
#include <QTimer>
#include <algorithm>

#include "gui/base/text.hpp"

namespace brezza {

std::optional<QSize> ask_for_size(QWidget* parent, const QSize& usual) {
  QDialog dialog(parent);
  dialog.setWindowTitle("Size of the Image");
  auto* form = new QFormLayout(&dialog);
  const auto add_side = [&](const char* label, int pixels) {
    auto* box = new QSpinBox;
    box->setRange(300, 6000);
    box->setSuffix(" pixels");
    box->setValue(pixels);
    form->addRow(label, box);
    return box;
  };
  const QSpinBox* width = add_side("Width", usual.width());
  const QSpinBox* height = add_side("Height", usual.height());
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  form->addRow(buttons);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return QSize(width->value(), height->value());
}

void show_unseen(QWidget& widget, const QWidget& model, const QSize& size) {
  QFont font = model.font();
  font.setPointSizeF(font.pointSizeF() *
                     std::max(1.0, std::min(size.width() / 900.0, size.height() / 500.0)));
  widget.setFont(font);
  widget.setAttribute(Qt::WA_DontShowOnScreen);
  widget.resize(size);
  widget.show();
}

void write_png(const QString& path, const QImage& picture) {
  QBuffer png;
  picture.save(&png, "PNG");
  write_whole_file(path, png.data());
}

void serve_events_while(const std::function<bool()>& busy) {
  QEventLoop loop;
  QTimer heartbeat;
  heartbeat.start(10);
  while (busy()) loop.processEvents(QEventLoop::WaitForMoreEvents);
}

}  // namespace brezza
