#include <libdeflate.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <pugixml.hpp>
#include <utility>

#include "solver/base/errors.hpp"
#include "solver/diagnostics/derived_fields.hpp"
#include "solver/flow/cell_basis.hpp"
#include "solver/flow/whole_snapshot.hpp"
#include "solver/output/files.hpp"
#include "solver/output/vtu.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

/// NaN unless the text is a number.
double parse_number(std::string_view text) {
  double value = NAN;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

class VtuFile {
 public:
  explicit VtuFile(const fs::path& file) : name_(file.string()), bytes_(read_whole_file(file)) {
    const std::size_t end = bytes_.find("<AppendedData");
    const std::size_t start = bytes_.find('_', end);
    require(start != std::string::npos, "it has no data");
    data_ = std::string_view(bytes_).substr(start + 1);
    require(document_.load_string((bytes_.substr(0, end) + "</VTKFile>").c_str()), "its header is not XML");
    grid_ = document_.child("VTKFile").child("UnstructuredGrid");
  }

  void require(bool condition, const std::string& problem) const {
    if (!condition)
      throw InputError({name_, 0, ""}, "is damaged, or is not one of Brezza's results: " + problem);
  }

  double field_datum(const char* name, double least, double most) const {
    const double value =
        parse_number(grid_.child("FieldData").find_child_by_attribute("Name", name).child_value());
    require(value >= least && value <= most, std::string("its ") + name + " is missing or out of range");
    return value;
  }

  std::size_t count(const char* attribute) const {
    const std::size_t value = grid_.child("Piece").attribute(attribute).as_ullong();
    // Deflate packs at most 1032 bytes into one, which bounds the memory that a damaged count can take.
    require(value > 0 && value <= 1032 / 4 * data_.size(), std::string(attribute) + " is out of range");
    return value;
  }

  /// The point arrays in double precision, with their numbers of components.
  std::vector<std::pair<std::string, int>> precise_arrays() const {
    std::vector<std::pair<std::string, int>> arrays;
    for (const pugi::xml_node node : grid_.child("Piece").child("PointData").children()) {
      if (std::string_view(node.attribute("type").value()) == "Float64")
        arrays.emplace_back(node.attribute("Name").value(), node.attribute("NumberOfComponents").as_int(1));
    }
    return arrays;
  }

  template <typename Value>
  std::vector<Value> array(const char* section, const char* name, std::size_t size) const {
    const std::string problem = std::string("the array ") + name + " is missing, cut short or corrupt";
    const pugi::xml_node node = grid_.child("Piece").child(section).find_child_by_attribute("Name", name);
    const std::size_t offset = node.attribute("offset").as_ullong(data_.size());
    require(offset < data_.size(), problem);
    std::string_view rest = data_.substr(offset);
    const auto take_number = [&] {
      std::uint64_t number = 0;
      require(rest.size() >= sizeof number, problem);
      std::memcpy(&number, rest.data(), sizeof number);
      rest.remove_prefix(sizeof number);
      return number;
    };
    const std::uint64_t blocks = take_number();
    const std::uint64_t block_size = take_number();
    take_number();
    const std::size_t total = size * sizeof(Value);
    require(block_size > 0 && blocks == (total - 1) / block_size + 1, problem);
    std::vector<std::uint64_t> lengths;
    while (lengths.size() < blocks) lengths.push_back(take_number());

    std::vector<Value> values(size);
    const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (!decompressor) throw std::bad_alloc();
    std::size_t done = 0;
    for (const std::uint64_t length : lengths) {
      const std::size_t wanted = std::min<std::size_t>(block_size, total - done);
      char* const target = reinterpret_cast<char*>(values.data()) + done;
      require(
          length <= rest.size() && libdeflate_zlib_decompress(decompressor.get(), rest.data(), length, target,
                                                              wanted, nullptr) == LIBDEFLATE_SUCCESS,
          problem);
      rest.remove_prefix(length);
      done += wanted;
    }
    return values;
  }

 private:
  std::string name_;
  std::string bytes_;
  std::string_view data_;
  pugi::xml_document document_;
  pugi::xml_node grid_;
};

std::shared_ptr<Snapshot> read_pieces(const fs::path& list, const std::shared_ptr<const GasLaw>& law) {
  const std::string text = read_whole_file(list);
  const Origin origin{list.string(), 0, ""};
  pugi::xml_document document;
  if (!document.load_buffer(text.data(), text.size())) throw InputError(origin, "is damaged");
  std::vector<std::shared_ptr<Snapshot>> pieces;
  for (const pugi::xml_node entry : document.child("VTKFile").child("PUnstructuredGrid").children("Piece")) {
    const fs::path name = entry.attribute("Source").value();
    if (name.has_parent_path() || name.extension() != ".vtu")
      throw InputError(origin, "names a piece that is no .vtu file beside it");
    const Snapshot& piece = *pieces.emplace_back(read_vtu(list.parent_path() / name, law));
    const Snapshot& first = *pieces.front();
    if (piece.geometry->dimension != first.geometry->dimension ||
        piece.geometry->degree != first.geometry->degree || piece.extras.size() != first.extras.size() ||
        piece.time != first.time)
      throw InputError(origin, "its piece " + name.string() + " is of another state than the first");
  }
  if (pieces.empty()) throw InputError(origin, "lists no pieces");
  return joined_pieces(pieces);
}

}  // namespace

std::shared_ptr<Snapshot> read_vtu(const fs::path& file, std::shared_ptr<const GasLaw> law) {
  if (file.extension() == ".pvtu") return read_pieces(file, law);
  const VtuFile vtu(file);
  vtu.field_datum("format", 1, vtu_format);
  const auto geometry = std::make_shared<CellGeometry>();
  geometry->dimension = static_cast<int>(vtu.field_datum("dimension", 1, 3));
  geometry->degree = static_cast<int>(vtu.field_datum("degree", 1, highest_snapshot_degree));
  const std::size_t points = vtu.count("NumberOfPoints");
  const std::size_t pieces = vtu.count("NumberOfCells");
  const std::size_t cells = points / geometry->nodes_per_cell();
  vtu.require(cells * geometry->nodes_per_cell() == points && pieces % cells == 0,
              "its counts do not fit its degree");
  const std::vector<std::int32_t> levels = vtu.array<std::int32_t>("CellData", "level", pieces);
  for (std::size_t piece = 0; piece < pieces; piece += pieces / cells)
    geometry->levels.push_back(levels[piece]);

  const SmallMatrix to_nodes =
      lagrange_values(even_points(geometry->degree + 1), cell_nodes(geometry->degree));
  const auto read_scalar = [&](const char* name) {
    return interpolate_cells(to_nodes, geometry->dimension, vtu.array<double>("PointData", name, points));
  };
  const auto read_vector = [&](const char* section, const char* name) {
    const std::vector<double> values = vtu.array<double>(section, name, 3 * points);
    std::array<std::vector<double>, 3> components;
    std::vector<double> component(points);
    for (int k = 0; k < geometry->dimension; ++k) {
      for (std::size_t point = 0; point < points; ++point) component[point] = values[3 * point + k];
      components[k] = interpolate_cells(to_nodes, geometry->dimension, component);
    }
    return components;
  };

  geometry->positions = read_vector("Points", "points");
  auto snapshot = std::make_shared<Snapshot>();
  snapshot->time = vtu.field_datum("TimeValue", 0, 1e308);
  snapshot->step = static_cast<long>(vtu.field_datum("step", 0, 1e18));
  snapshot->geometry = geometry;
  snapshot->law = std::move(law);
  snapshot->density = read_scalar("density");
  snapshot->velocity = read_vector("PointData", "velocity");
  snapshot->gauge_pressure = read_scalar("gauge_pressure");
  snapshot->temperature = read_scalar("temperature");
  snapshot->background_pressure = read_scalar("pressure");
  for (std::size_t node = 0; node < points; ++node)
    snapshot->background_pressure[node] -= snapshot->gauge_pressure[node];
  for (const auto& [name, components] : vtu.precise_arrays()) {
    if (name == "velocity" || is_built_in_field(name)) continue;
    std::array<std::vector<double>, 3> values =
        components == 3 ? read_vector("PointData", name.c_str())
                        : std::array<std::vector<double>, 3>{read_scalar(name.c_str())};
    for (int k = 0; k < 3 && !values[k].empty(); ++k)
      snapshot->extras.push_back({components == 3 ? name + '_' + "xyz"[k] : name, std::move(values[k])});
  }
  return snapshot;
}

std::vector<Frame> read_series(const fs::path& file) {
  const std::string text = read_whole_file(file);
  const Origin origin{file.string(), 0, ""};
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(text.data(), text.size());
  const pugi::xml_node collection = document.child("VTKFile").child("Collection");
  if (!parsed || !collection) {
    throw InputError(origin, "is not a time series: it is damaged at byte " + std::to_string(parsed.offset));
  }
  std::vector<Frame> frames;
  for (const pugi::xml_node entry : collection.children("DataSet")) {
    const Frame frame{parse_number(entry.attribute("timestep").value()), entry.attribute("file").value()};
    if (!std::isfinite(frame.time) || !frame.file.starts_with("fields/") ||
        frame.file.find_first_of("/<>&\"", std::strlen("fields/")) != std::string::npos) {
      throw InputError(origin,
                       "entry " + std::to_string(frames.size() + 1) + " needs a time and a file in fields/");
    }
    frames.push_back(frame);
  }
  return frames;
}

}  // namespace brezza
