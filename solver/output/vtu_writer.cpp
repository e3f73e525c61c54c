#include <libdeflate.h>
#include <omp.h>

#include <algorithm>
#include <cstdint>

#include "solver/base/ranks.hpp"
#include "solver/output/files.hpp"
#include "solver/output/vtu.hpp"

namespace brezza {
namespace {

constexpr std::size_t block_size = 1 << 18;

std::string field_datum(const std::string& name, const std::string& type, double value) {
  return "      <DataArray type=\"" + type + "\" Name=\"" + name +
         "\" NumberOfTuples=\"1\" format=\"ascii\">" + number_text(value) + "</DataArray>\n";
}

/// Expat, since its fix for CVE-2023-52425, looks at an unfinished tag again only once its length has
/// doubled. ParaView 5.11 then misses the start of the data, unless one of its 4096-byte reads ends 15 to 21
/// bytes into that tag.
std::string padding_after(std::size_t size) {
  constexpr std::size_t read_size = 4096;
  std::string padding(read_size - (size + 18) % read_size, ' ');
  padding.back() = '\n';
  return padding;
}

}  // namespace

/// VTK's layout: the number of blocks, their size, the last one's size, each compressed size, the blocks.
VtuWriter::PackedArray VtuWriter::pack(const GridArray& array) const {
  const std::size_t count = (array.bytes.size() + block_size - 1) / block_size;
  const std::size_t room = libdeflate_zlib_compress_bound(nullptr, block_size);
  const auto buffer = std::make_unique_for_overwrite<char[]>(count * room);
  std::vector<std::uint64_t> sizes(count);
#pragma omp parallel num_threads(threads_ > 0 ? threads_ : omp_get_max_threads()) if (count > 3)
  {
    libdeflate_compressor* const compressor = libdeflate_alloc_compressor(1);
#pragma omp for schedule(dynamic)
    for (std::size_t i = 0; i < count; ++i) {
      const std::string_view block = array.bytes.substr(i * block_size, block_size);
      if (compressor == nullptr) continue;
      sizes[i] = libdeflate_zlib_compress(compressor, block.data(), block.size(), &buffer[i * room], room);
    }
    libdeflate_free_compressor(compressor);
  }
  if (std::find(sizes.begin(), sizes.end(), 0) != sizes.end()) throw std::bad_alloc();

  PackedArray packed;
  packed.attributes = "type=\"" + array.type + "\" Name=\"" + array.name + "\" NumberOfComponents=\"" +
                      std::to_string(array.components) + "\"";
  packed.bytes = bytes_of(std::vector<std::uint64_t>{count, block_size, array.bytes.size() % block_size});
  packed.bytes += bytes_of(sizes);
  for (std::size_t i = 0; i < count; ++i) packed.bytes.append(&buffer[i * room], sizes[i]);
  return packed;
}

void VtuWriter::write(const std::filesystem::path& file, const Snapshot& snapshot) {
  const CellGeometry& geometry = *snapshot.geometry;
  if (geometry_.lock() != snapshot.geometry) {
    const GridMesh mesh = grid_mesh(geometry, linear_cells_);
    mesh_ = {pack(mesh.level), pack(mesh.points), pack(mesh.connectivity), pack(mesh.offsets),
             pack(mesh.types)};
    cell_count_ = mesh.cell_count;
    geometry_ = snapshot.geometry;
  }
  std::vector<PackedArray> fields;
  for (const std::string& name : grid_field_names(snapshot))
    fields.push_back(pack(grid_field(snapshot, name)));

  // Before version 2.1 a Lagrange hexahedron had two of its edges swapped. Some readers know only 1.0.
  const std::string version = geometry.dimension == 3 && !linear_cells_ ? "2.2" : "1.0";
  std::string xml =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"" + version +
      "\" byte_order=\"LittleEndian\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n"
      "  <UnstructuredGrid>\n    <FieldData>\n";
  xml += field_datum("TimeValue", "Float64", snapshot.time);
  xml += field_datum("step", "Int64", static_cast<double>(snapshot.step));
  xml += field_datum("dimension", "Int32", geometry.dimension);
  xml += field_datum("degree", "Int32", geometry.degree);
  xml += field_datum("format", "Int32", vtu_format);
  xml += "    </FieldData>\n    <Piece NumberOfPoints=\"" + std::to_string(geometry.node_count()) +
         "\" NumberOfCells=\"" + std::to_string(cell_count_) + "\">\n";

  std::vector<std::string_view> parts(1);
  std::size_t offset = 0;
  declarations_.clear();
  const auto add_section = [&](const std::string& tag, const char* attributes,
                               std::span<const PackedArray> arrays) {
    xml += "      <" + tag + attributes + ">\n";
    for (const PackedArray& array : arrays) {
      xml += "        <DataArray " + array.attributes + " format=\"appended\" offset=\"" +
             std::to_string(offset) + "\"/>\n";
      parts.emplace_back(array.bytes);
      offset += array.bytes.size();
    }
    xml += "      </" + tag + ">\n";
    if (tag == "Cells") return;
    declarations_ += "    <P" + tag + attributes + ">\n";
    for (const PackedArray& array : arrays) declarations_ += "      <PDataArray " + array.attributes + "/>\n";
    declarations_ += "    </P" + tag + ">\n";
  };
  add_section("PointData", " Scalars=\"density\" Vectors=\"velocity\"", fields);
  add_section("CellData", "", std::span(mesh_).subspan(0, 1));
  add_section("Points", "", std::span(mesh_).subspan(1, 1));
  add_section("Cells", "", std::span(mesh_).subspan(2));
  xml += "    </Piece>\n  </UnstructuredGrid>\n";
  xml += padding_after(xml.size()) + "<AppendedData encoding=\"raw\">\n_";
  parts.front() = xml;
  parts.emplace_back("\n  </AppendedData>\n</VTKFile>\n");
  write_atomically(file, parts);
}

void VtuWriter::write_pieces(const std::filesystem::path& list, const Snapshot& snapshot) {
  const auto piece = [&](int rank) { return list.stem().string() + '_' + padded(rank, 4) + ".vtu"; };
  ranks::together([&] { write(list.parent_path() / piece(ranks::index()), snapshot); });
  ranks::together([&] {
    if (!ranks::leads()) return;
    std::string xml =
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"1.0\" "
        "byte_order=\"LittleEndian\">\n  <PUnstructuredGrid GhostLevel=\"0\">\n" +
        declarations_;
    for (int rank = 0; rank < ranks::count(); ++rank) xml += "    <Piece Source=\"" + piece(rank) + "\"/>\n";
    write_atomically(list, {xml, "  </PUnstructuredGrid>\n</VTKFile>\n"});
  });
}

void write_series(const std::filesystem::path& file, const std::vector<Frame>& frames) {
  std::string xml =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>\n";
  for (const Frame& frame : frames) {
    xml += "    <DataSet timestep=\"" + number_text(frame.time) + "\" part=\"0\" file=\"" + frame.file +
           "\"/>\n";
  }
  write_atomically(file, {xml, "  </Collection>\n</VTKFile>\n"});
}

}  // namespace brezza
