#include "solver/linear/spread_matrix.hpp"

#include <algorithm>

namespace brezza {
namespace {

struct Entry {
  long row = 0;
  long column = -1;
  double value = 0;
};

Numbering with_foreign(const ranks::Offsets& offsets, std::vector<long> numbers) {
  std::erase_if(numbers, [&](long number) {
    return number < 0 || (number >= offsets[ranks::index()] && number < offsets[ranks::index() + 1]);
  });
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return {offsets, std::move(numbers)};
}

/// What other ranks' parts hold of this rank's rows, sorted by row.
std::vector<Entry> exchange_rows(const SparseMatrix& part, const Numbering& numbering) {
  std::vector<Entry> entries;
  std::vector<long> rows;
  for (int row = numbering.owned(); row < part.rows(); ++row) {
    for (int entry = part.starts[row]; entry < part.starts[row + 1]; ++entry) {
      entries.push_back({numbering.number(row), numbering.number(part.indices[entry]), part.values[entry]});
      rows.push_back(numbering.number(row));
    }
  }
  entries = Route::to_owners(rows, numbering.offsets()).send(entries.data());
  std::ranges::stable_sort(entries, {}, &Entry::row);
  return entries;
}

}  // namespace

Numbering::Numbering(ranks::Offsets offsets, std::vector<long> foreign)
    : offsets_(std::move(offsets)), foreign_(std::move(foreign)) {
  if (!ranks::are_several()) return;
  route_ = Route::to_owners(foreign_, offsets_);
  for (const long number : route_.send(foreign_.data())) asked_.push_back(place(number));
}

int Numbering::place(long number) const {
  return static_cast<int>(owns(number)
                              ? number - first()
                              : owned() + (std::ranges::lower_bound(foreign_, number) - foreign_.begin()));
}

void Numbering::add_to_owners(float* values) const {
  const std::vector<float> parts = route_.send(values + owned());
  for (std::size_t item = 0; item < parts.size(); ++item) values[asked_[item]] += parts[item];
}

SpreadMatrix sum_of_parts(SparseMatrix part, const Numbering& numbering) {
  if (!ranks::are_several()) return {std::move(part), {}, numbering};
  const int owned = numbering.owned();
  const std::vector<Entry> received = exchange_rows(part, numbering);
  std::vector<long> columns;
  for (int entry = 0; entry < part.starts[owned]; ++entry) {
    if (part.indices[entry] >= owned) columns.push_back(numbering.number(part.indices[entry]));
  }
  for (const Entry& entry : received) columns.push_back(entry.column);
  const Numbering whole = with_foreign(numbering.offsets(), std::move(columns));

  RowAssembler own(owned, part.indices.size());
  RowAssembler coupling(whole.foreign(), 0);
  const auto add = [&](int place, double value) {
    place < owned ? own.add(place, value) : coupling.add(place - owned, value);
  };
  auto next = received.begin();
  for (int row = 0; row < owned; ++row) {
    for (int entry = part.starts[row]; entry < part.starts[row + 1]; ++entry) {
      const int column = part.indices[entry];
      add(column < owned ? column : whole.place(numbering.number(column)), part.values[entry]);
    }
    for (; next != received.end() && next->row == whole.first() + row; ++next)
      add(whole.place(next->column), next->value);
    own.end_row();
    coupling.end_row();
  }
  return {own.take(), coupling.take(), whole};
}

SpreadMatrix coarsened(const SpreadMatrix& matrix, const SparseMatrix& to_fine,
                       const SparseMatrix& to_coarse) {
  const ranks::Offsets offsets = ranks::offsets(to_fine.columns);
  SparseMatrix own = product(to_coarse, product(matrix.own, to_fine));
  if (!ranks::are_several()) return {std::move(own), {}, {offsets, {}}};

  // The prolongation's rows for the foreign unknowns travel padded to one length.
  int longest = 0;
  for (int row = 0; row < to_fine.rows(); ++row)
    longest = std::max(longest, to_fine.starts[row + 1] - to_fine.starts[row]);
  const std::size_t width = std::max(1, ranks::most(longest));
  std::vector<Entry> rows(to_fine.rows() * width);
  for (int row = 0; row < to_fine.rows(); ++row) {
    for (int entry = to_fine.starts[row]; entry < to_fine.starts[row + 1]; ++entry)
      rows[row * width + entry - to_fine.starts[row]] = {0, offsets[ranks::index()] + to_fine.indices[entry],
                                                         to_fine.values[entry]};
  }
  rows = matrix.numbering.fetch(rows.data(), width);
  std::vector<long> columns(rows.size());
  std::ranges::transform(rows, columns.begin(), &Entry::column);
  const Numbering coarse = with_foreign(offsets, std::move(columns));
  SparseMatrix foreign;
  foreign.columns = coarse.foreign();
  for (std::size_t entry = 0; entry < rows.size(); ++entry) {
    if (rows[entry].column >= 0)
      foreign.add(coarse.place(rows[entry].column) - coarse.owned(), rows[entry].value);
    if ((entry + 1) % width == 0) foreign.end_row();
  }
  return {std::move(own), product(to_coarse, product(matrix.coupling, foreign)), coarse};
}

}  // namespace brezza
