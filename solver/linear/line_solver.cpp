#include "solver/linear/line_solver.hpp"

#include <utility>

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

constexpr int width = lanes_of<Single>;

}  // namespace

LineSolver::LineSolver(const HelmholtzOperator::Data& data)
    : data_(data),
      lines_(data.space.thin_lines),
      modes_(data.space.grid.face_points),
      link_modes_(lines_.links.size() * modes_),
      rows_((lines_.links.size() + lines_.lines.size()) * modes_),
      values_(rows_.size()) {
  for (const ThinLines::Line& line : lines_.lines) {
    for (int index = 0; index < modes_; ++index) {
      Mode mode{index, 1};
      for (std::size_t link = line.first; link < line.end; ++link) {
        mode = turned(mode, lines_.links[link].orientation);
        mode.places = {place(link, 0, mode.index), place(link, 1, mode.index)};
        link_modes_[link * modes_ + index] = mode;
      }
    }
  }
}

// Each mode is even or odd, so reversing a coordinate at most changes its sign.
LineSolver::Mode LineSolver::turned(Mode mode, int orientation) const {
  const int count = data_.space.grid.degree + 1;
  mode.index = across_face(mode.index, count, orientation & 4);
  for (int k = 0; k < 2; ++k) {
    const int along = k == 0 ? mode.index % count : mode.index / count;
    const auto& synthesis = data_.modes.synthesis;
    if ((orientation >> k & 1) != 0 && synthesis[0][along] * synthesis[count - 1][along] < 0)
      mode.sign = -mode.sign;
  }
  return mode;
}

std::size_t LineSolver::place(std::size_t link, int side, int mode) const {
  const ThinLines::Link& at = lines_.links[link];
  const std::size_t face = at.cell / width * 2 * data_.space.grid.dimension + (at.entry ^ side);
  return (face * modes_ + mode) * width + at.cell % width;
}

// Beyond the end of a line the correction is zero, unless a boundary leaves it free.
double LineSolver::end_penalty(int cell, int face) const {
  const LinearSpace& space = data_.space;
  const std::size_t batch = cell / width;
  const int lane = cell % width;
  double jumps = 1;
  double contact = 0;
  for (std::size_t slot = space.exchange.first_slot(batch); slot < space.exchange.end_slot(batch); ++slot) {
    const FaceExchange::BoundarySlot& where = space.exchange.slots()[slot];
    if (where.face != face || where.boundary[lane] < 0) continue;
    jumps = 2 * data_.fixed[slot][lane];
    contact = data_.contact[slot][lane];
  }
  const int count = space.grid.degree + 1;
  return contact + jumps * (data_.form.penalty + (data_.form.compact ? 0 : 0.5)) * count * count *
                       data_.bounds[2 * batch + 1][lane] *
                       space.conductance_bound[batch * space.grid.dimension + face / 2][lane];
}

void LineSolver::factorise() {
  if (lines_.lines.empty()) return;
  parallel_for(lines_.lines.size(), 8 * rows_.size() / lines_.lines.size(),
               [this](std::size_t number) { factorise(number); });
}

// The rows first hold the matrix: its diagonal, and the coupling to the next.
void LineSolver::factorise(std::size_t number) {
  const ThinLines::Line& line = lines_.lines[number];
  const int dimension = data_.space.grid.dimension;
  const int count = data_.space.grid.degree + 1;
  const std::size_t cells = line.end - line.first;
  Row* rows = &rows_[first_row(number)];
  std::fill_n(rows, (cells + 1) * modes_, Row{});
  for (std::size_t i = 0; i < cells; ++i) {
    const ThinLines::Link& link = lines_.links[line.first + i];
    const std::size_t batch = link.cell / width;
    const int lane = link.cell % width;
    const auto stiffness = [&](int k) -> double {
      return data_.bounds[2 * batch + 1][lane] * data_.space.conductance_bound[batch * dimension + k][lane];
    };
    const double along = stiffness(link.entry / 2);
    const double before = i == 0 && !line.is_ring ? end_penalty(link.cell, link.entry) : 0;
    const double beyond = i + 1 == cells && !line.is_ring ? end_penalty(link.cell, link.entry ^ 1) : 0;
    for (int mode = 0; mode < modes_; ++mode) {
      double across = data_.bounds[2 * batch][lane];
      for (int k = 0, rest = link_modes_[(line.first + i) * modes_ + mode].index; k < dimension; ++k) {
        if (k == link.entry / 2) continue;
        across += stiffness(k) * data_.modes.eigenvalues[rest % count];
        rest /= count;
      }
      rows[i * modes_ + mode].inverse_pivot += along + across / 3 + before;
      rows[i * modes_ + mode].to_next = across / 6 - along;
      rows[(i + 1) * modes_ + mode].inverse_pivot += along + across / 3 + beyond;
    }
  }
  eliminate(line, rows);
}

// A ring's last face is its first, which is eliminated last; the first row then stays empty.
void LineSolver::eliminate(const ThinLines::Line& line, Row* rows) const {
  const std::size_t cells = line.end - line.first;
  Row* last = rows + cells * modes_;
  for (int mode = 0; line.is_ring && mode < modes_; ++mode) {
    last[mode].inverse_pivot += rows[mode].inverse_pivot + (cells == 1 ? 2 * rows[mode].to_next : 0);
    rows[modes_ + mode].to_last = rows[mode].to_next;
    rows[mode] = {};
  }
  for (std::size_t i = line.is_ring ? 1 : 0; i < cells; ++i) {
    for (int mode = 0; mode < modes_; ++mode) {
      Row& row = rows[i * modes_ + mode];
      Row& next = rows[(i + 1) * modes_ + mode];
      if (i + 1 == cells) row.to_next += std::exchange(row.to_last, 0);
      const double inverse = 1 / row.inverse_pivot;
      next.inverse_pivot -= inverse * row.to_next * row.to_next;
      next.to_last -= inverse * row.to_next * row.to_last;
      last[mode].inverse_pivot -= inverse * row.to_last * row.to_last;
      row = {inverse, inverse * row.to_next, inverse * row.to_last};
    }
  }
  for (int mode = 0; mode < modes_; ++mode) last[mode] = {1 / last[mode].inverse_pivot, 0, 0};
}

void LineSolver::substitute(const ThinLines::Line& line, const Row* rows, double* values) const {
  const std::size_t entries = (line.end - line.first) * modes_;
  double* last = values + entries;
  for (int mode = 0; line.is_ring && mode < modes_; ++mode) last[mode] += values[mode];
  for (std::size_t entry = 0; entry < entries; ++entry) {
    values[entry + modes_] -= rows[entry].to_next * values[entry];
    if (line.is_ring) last[entry % modes_] -= rows[entry].to_last * values[entry];
  }
  for (int mode = 0; mode < modes_; ++mode) last[mode] *= rows[entries + mode].inverse_pivot;
  for (std::size_t entry = entries; entry-- > 0;) {
    values[entry] = rows[entry].inverse_pivot * values[entry] - rows[entry].to_next * values[entry + modes_];
    if (line.is_ring) values[entry] -= rows[entry].to_last * last[entry % modes_];
  }
  if (line.is_ring) std::copy_n(last, modes_, values);
}

void LineSolver::solve(const LinearSpace::Vector& moments, float weight, LinearSpace::Vector& correction) {
  if (lines_.lines.empty()) return;
  const float* from = scalars(moments.data());
  float* to = scalars(correction.data());
  parallel_for(lines_.lines.size(), 8 * rows_.size() / lines_.lines.size(), [=, this](std::size_t number) {
    const ThinLines::Line& line = lines_.lines[number];
    double* values = &values_[first_row(number)];
    const auto for_each_entry = [&](const auto& visit) {
      for (std::size_t link = line.first; link < line.end; ++link) {
        for (int mode = 0; mode < modes_; ++mode) {
          double* value = values + (link - line.first) * modes_ + mode;
          const Mode& own = link_modes_[link * modes_ + mode];
          visit(value[0], own.sign, own.places[0]);
          visit(value[modes_], own.sign, own.places[1]);
        }
      }
    };
    std::fill_n(values, (line.end - line.first + 1) * modes_, 0);
    for_each_entry([&](double& value, double sign, std::size_t at) { value += sign * from[at]; });
    substitute(line, &rows_[first_row(number)], values);
    for_each_entry([&](double value, double sign, std::size_t at) {
      to[at] = static_cast<float>(weight * sign * value);
    });
  });
}

}  // namespace brezza
