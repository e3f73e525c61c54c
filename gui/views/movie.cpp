#include "gui/views/movie.hpp"

#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkOggTheoraWriter.h>

#include <QEventLoop>
#include <QFile>
#include <QProgressDialog>
#include <QTemporaryDir>
#include <cstring>
#include <stdexcept>

#include "gui/base/text.hpp"
#include "gui/views/viewer.hpp"

namespace brezza {
namespace {

class Encoder {
 public:
  Encoder(const QString& file, const QSize& size) : size_(size.width() & ~1, size.height() & ~1) {
    image_->SetDimensions(size_.width(), size_.height(), 1);
    image_->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
    writer_->SetInputData(image_);
    writer_->SetFileName(QFile::encodeName(file).constData());
    writer_->SetRate(15);
    writer_->SetQuality(2);
    writer_->Start();
  }

  void add(const QImage& picture) {
    // VTK's rows run upwards.
    const QImage frame = picture.copy({{}, size_}).convertToFormat(QImage::Format_RGB888).mirrored();
    for (int row = 0; row < size_.height(); ++row) {
      std::memcpy(image_->GetScalarPointer(0, row, 0), frame.constScanLine(row), 3 * size_.width());
    }
    image_->Modified();
    writer_->Write();
  }

  bool finish() {
    writer_->End();
    return writer_->GetError() == 0;
  }

 private:
  QSize size_;
  vtkNew<vtkImageData> image_;
  vtkNew<vtkOggTheoraWriter> writer_;
};

template <class Busy>
void serve_events_while(const Busy& busy) {
  QEventLoop loop;
  QTimer heartbeat;
  heartbeat.start(10);
  while (busy()) loop.processEvents(QEventLoop::WaitForMoreEvents);
}

}  // namespace

bool export_movie(Viewer& viewer, const QString& path) {
  const QTemporaryDir scratch;
  if (!scratch.isValid())
    throw std::runtime_error("Cannot make a temporary folder: " + scratch.errorString().toStdString());
  const int count = viewer.moment_count();
  const int before = viewer.moment();
  QProgressDialog progress("Making the movie…", "Cancel", 0, count, &viewer);
  progress.setWindowTitle("Export Movie");
  progress.setWindowModality(Qt::WindowModal);
  progress.show();

  QFile movie(scratch.filePath("movie.ogv"));
  Encoder encoder(movie.fileName(), viewer.picture().size());
  Worker worker;
  for (int moment = 0; moment < count && !progress.wasCanceled(); ++moment) {
    progress.setValue(moment);
    viewer.go_to(moment);
    serve_events_while([&] { return viewer.busy() || worker.busy(); });
    worker.submit([&encoder, picture = viewer.picture()] {
      encoder.add(picture);
      return [] {};
    });
  }
  serve_events_while([&] { return worker.busy(); });
  viewer.go_to(before);
  const bool encoded = encoder.finish();
  if (progress.wasCanceled()) return false;
  if (!encoded || !movie.open(QIODevice::ReadOnly))
    throw std::runtime_error("The movie could not be encoded.");
  write_whole_file(path, movie.readAll());
  return true;
}

}  // namespace brezza
