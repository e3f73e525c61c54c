#include "gui/views/movie.hpp"

#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkOggTheoraWriter.h>

#include <QDir>
#include <QProcess>
#include <QProgressDialog>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <cstring>
#include <stdexcept>

#include "gui/base/pictures.hpp"
#include "gui/base/text.hpp"
#include "gui/views/viewer.hpp"

namespace brezza {
namespace {

class Encoder {
 public:
  virtual ~Encoder() = default;

  virtual void add(const QImage& picture) = 0;
  virtual bool finish() = 0;
};

class TheoraEncoder : public Encoder {
 public:
  TheoraEncoder(const QString& file, const QSize& size) : size_(size.width() & ~1, size.height() & ~1) {
    image_->SetDimensions(size_.width(), size_.height(), 1);
    image_->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
    writer_->SetInputData(image_);
    writer_->SetFileName(QFile::encodeName(file).constData());
    writer_->SetRate(15);
    writer_->SetQuality(2);
    writer_->Start();
  }

  void add(const QImage& picture) override {
    // VTK's rows run upwards.
    const QImage frame = picture.copy({{}, size_}).convertToFormat(QImage::Format_RGB888).mirrored();
    for (int row = 0; row < size_.height(); ++row) {
      std::memcpy(image_->GetScalarPointer(0, row, 0), frame.constScanLine(row), 3 * size_.width());
    }
    image_->Modified();
    writer_->Write();
  }

  bool finish() override {
    writer_->End();
    return writer_->GetError() == 0;
  }

 private:
  QSize size_;
  vtkNew<vtkImageData> image_;
  vtkNew<vtkOggTheoraWriter> writer_;
};

/// H.264 from numbered pictures, in the colours that every player takes.
class Mp4Encoder : public Encoder {
 public:
  explicit Mp4Encoder(const QString& file) : file_(file), program_(QStandardPaths::findExecutable("ffmpeg")) {
    if (program_.isEmpty())
      throw std::runtime_error(
          "MP4 needs the program ffmpeg: install that package, or end the name with .ogv.");
  }

  void add(const QImage& picture) override {
    is_whole_ =
        is_whole_ && picture.save(file_.dir().filePath(QString::number(count_++) + ".png"), "PNG", 80);
  }

  bool finish() override {
    QProcess process;
    process.setWorkingDirectory(file_.path());
    process.start(program_, {"-nostdin", "-loglevel", "error", "-framerate", "15", "-i", "%d.png", "-vf",
                             "crop=trunc(iw/2)*2:trunc(ih/2)*2", "-pix_fmt", "yuv420p", "-crf", "18",
                             file_.fileName()});
    return process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit &&
           process.exitCode() == 0 && is_whole_;
  }

 private:
  QFileInfo file_;
  QString program_;
  int count_ = 0;
  bool is_whole_ = true;
};

}  // namespace

bool export_movie(Viewer& viewer, const QString& path) {
  const QTemporaryDir scratch;
  if (!scratch.isValid())
    throw std::runtime_error("Cannot make a temporary folder: " + scratch.errorString().toStdString());
  const bool is_theora = path.endsWith(".ogv", Qt::CaseInsensitive);
  QFile movie(scratch.filePath(is_theora ? "movie.ogv" : "movie.mp4"));
  const std::unique_ptr<Encoder> encoder =
      is_theora ? std::unique_ptr<Encoder>(new TheoraEncoder(movie.fileName(), viewer.picture().size()))
                : std::make_unique<Mp4Encoder>(movie.fileName());
  const int count = viewer.moment_count();
  const int before = viewer.moment();
  QProgressDialog progress("Making the movie…", "Cancel", 0, count, &viewer);
  progress.setWindowTitle("Export Movie");
  progress.setWindowModality(Qt::WindowModal);
  progress.show();

  Worker worker;
  for (int moment = 0; moment < count && !progress.wasCanceled(); ++moment) {
    progress.setValue(moment);
    viewer.go_to(moment);
    serve_events_while([&] { return viewer.busy() || worker.busy(); });
    worker.submit([&encoder, picture = viewer.picture()] {
      encoder->add(picture);
      return [] {};
    });
  }
  serve_events_while([&] { return worker.busy(); });
  bool encoded = false;
  worker.submit([&] { return [&encoded, result = encoder->finish()] { encoded = result; }; });
  serve_events_while([&] { return worker.busy(); });
  viewer.go_to(before);
  if (progress.wasCanceled()) return false;
  if (!encoded || !movie.open(QIODevice::ReadOnly))
    throw std::runtime_error("The movie could not be encoded.");
  write_whole_file(path, movie.readAll());
  return true;
}

}  // namespace brezza
