#include <QTemporaryDir>
#include <QTest>
#include <algorithm>
#include <numbers>

#include "solver/diagnostics/derived_fields.hpp"
#include "solver/diagnostics/error_norms.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/history_writer.hpp"
#include "solver/output/vtu.hpp"
#include "tests/output/made_up_flow.hpp"

using namespace brezza;
using namespace brezza::testing;
namespace fs = std::filesystem;

namespace {

/// Quadratic, so cells of degree 2 and more follow it exactly. The thin y direction bends by many cell
/// heights.
Point bent(const Point& p) {
  return {100 + p[0] + 0.02 * p[1] * p[1], 0.05 * p[1] + 0.5 * p[0] * p[0], p[2] + 0.3 * p[0] * p[1]};
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  double largest = a.size() == b.size() ? 0 : INFINITY;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    largest = std::isnan(a[i] - b[i]) ? INFINITY : std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

bool all_near(const std::vector<double>& values, double expected, double tolerance) {
  return largest_difference(values, std::vector<double>(values.size(), expected)) <= tolerance;
}

/// States with the entropy of (density, temperature), up to `spread` denser.
Snapshot isentrope(const GasParameters& parameters, double density, double temperature, double spread) {
  const auto law = make_gas_law(parameters);
  const double entropy = law->state(density, temperature).entropy;
  const auto flow = [&](const Point& p) {
    GasState state = law->state(density * (1 + spread * p[0]), temperature);
    for (int i = 0; i < 20; ++i) {
      state = law->state(state.density, state.temperature * std::exp((entropy - state.entropy) / state.cv));
    }
    return PointValues{state.density, {0.5 * state.sound_speed, 0, 0}, state.pressure, 0, state.temperature};
  };
  return snapshot_of(box_geometry(1, 2, 5), flow, law);
}

double relative_spread(const Snapshot& snapshot, const char* field) {
  const std::vector<double> values = nodal_values(snapshot, field);
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return (*most - *least) / std::abs(*most);
}

/// One random edit: a changed byte, a cut, an insertion or a run of extreme bytes.
std::string mutated(std::string bytes, std::mt19937& random) {
  const std::size_t place = random() % bytes.size();
  switch (random() % 5) {
    case 0:
      bytes[place] = static_cast<char>(bytes[place] ^ (1 + random() % 255));
      return bytes;
    case 1:
      return bytes.substr(0, place);
    case 2:
      return bytes.insert(place, 1 + random() % 8, static_cast<char>(random()));
    case 3:
      return bytes.erase(place, 1 + random() % 16);
    default:
      return bytes.replace(place, 8, 8, '\xFF');
  }
}

}  // namespace

class SnapshotTest : public QObject {
  Q_OBJECT

  QTemporaryDir scratch_;
  std::mt19937 random_{2024};

  fs::path file(const char* name) const { return scratch_.filePath(name).toStdString(); }

 private slots:
  void points_are_found_in_curved_cells() {
    std::uniform_real_distribution<double> any(0, 1);
    for (int dimension = 1; dimension <= 3; ++dimension) {
      for (int degree = 2; degree <= 4; ++degree) {
        const PointLocator locator(box_geometry(dimension, degree, 3, bent));
        for (int trial = 0; trial < 200; ++trial) {
          Point inside{};
          // A third of the coordinates lie on a face or on the boundary.
          for (int k = 0; k < dimension; ++k) inside[k] = random_() % 3 ? any(random_) : random_() % 4 / 3.0;
          const CellPoint found = locator.locate(bent(inside)).value_or(CellPoint{-1, {}});
          QVERIFY(found.cell >= 0);
          for (int k = 0; k < dimension; ++k) {
            const int index = found.cell / integer_power(3, k) % 3;
            QVERIFY(std::abs((index + found.reference[k]) / 3 - inside[k]) < 1e-9);
          }
          inside[dimension - 1] = 1.001;
          QVERIFY(locator.locate(bent(inside)).has_value());
          inside[dimension - 1] = 1.02;
          QVERIFY(!locator.locate(bent(inside)));
        }
        QVERIFY(!locator.locate({NAN, NAN, NAN}));
      }
    }
  }

  void samples_on_faces_are_symmetric() {
    const Snapshot snapshot = snapshot_of(box_geometry(2, 1, 8), [](const Point& p) {
      return PointValues{std::cos(9 * (p[0] - 0.5)), {}, 1, 0, 1};
    });
    std::vector<double> values;
    for (const LinePoint& point :
         locate_line(PointLocator(snapshot.geometry), {0, 0.5, 0}, {1, 0.5, 0}, 17)) {
      values.push_back(point.where ? sample(snapshot, *point.where).density : NAN);
    }
    QVERIFY(largest_difference(values, {values.rbegin(), values.rend()}) < 1e-13);
  }

  void gradients_are_exact_on_curved_cells() {
    const auto linear = [](const Point& p) {
      return PointValues{
          2 * p[0] + 3 * p[1] + 6 * p[2], {p[2] - p[1], 5 * p[0] + 4 * p[2], 2 * p[1] - 2 * p[0]}, 1, 0, 1};
    };
    const std::array gradient{2.0, std::sqrt(13.0), 7.0};
    const std::array vorticity{0.0, 6.0, 7.0};
    for (int dimension = 1; dimension <= 3; ++dimension) {
      for (int degree = 2; degree <= 4; ++degree) {
        const Snapshot snapshot = snapshot_of(box_geometry(dimension, degree, 3, bent), linear);
        QVERIFY(all_near(cell_indicator(snapshot, Indicator::density), gradient[dimension - 1], 1e-8));
        QVERIFY(all_near(nodal_values(snapshot, "vorticity"), vorticity[dimension - 1], 1e-8));
      }
    }
  }

  void invariants_are_constant_on_isentropes() {
    GasParameters gas;
    gas.gas_constant = 287;
    gas.gamma = 1.4;
    const Snapshot ideal = isentrope(gas, 1e5 / (287 * 303.0), 303, 0.5);
    QVERIFY(all_near(nodal_values(ideal, "potential_temperature"), 303, 1e-9));
    QVERIFY(all_near(nodal_values(ideal, "mach"), 0.5, 1e-12));
    QVERIFY(all_near(nodal_values(ideal, "compressibility"), 1, 1e-12));
    QVERIFY(relative_spread(ideal, "beta") < 1e-12);
    QVERIFY(relative_spread(ideal, "isentropic_invariant") < 1e-12);

    gas.a = 1.6e4;
    gas.b = 5e-4;
    for (const char* law : {"van-der-waals", "peng-robinson"}) {
      gas.eos = law;
      const Snapshot cubic = isentrope(gas, 1, 303, 0.2);
      QVERIFY(relative_spread(cubic, "beta") < 1e-12);
      QVERIFY(all_near(nodal_values(cubic, "mach"), 0.5, 1e-10));
    }

    GasParameters named;
    named.name = "CO2";
    const double density = make_gas_law(named)->density(1e5, 350);
    QVERIFY(all_near(nodal_values(isentrope(named, density, 350, 2), "potential_temperature"), 350, 1e-7));
  }

  void the_invariant_of_a_liquid_does_not_overflow() {
    GasParameters water;
    water.eos = "stiffened";
    water.gamma = 2.35;
    water.cv = 1816;
    water.pi = 1e9;
    const Snapshot stiffened = isentrope(water, make_gas_law(water)->density(1e5, 300), 300, 0.01);
    QVERIFY(relative_spread(stiffened, "isentropic_invariant") < 1e-10);

    GasParameters dense;
    dense.eos = "peng-robinson";
    dense.name = "CO2";
    const Snapshot cubic = isentrope(dense, make_gas_law(dense)->density(2e6, 230), 230, 0.001);
    for (const double value : nodal_values(cubic, "isentropic_invariant"))
      QVERIFY(value > 1e-6 && value < 1e6);
  }

  void errors_match_their_integrals() {
    // At Mach 1e-6 the gauge pressure below is less than the round-off of the total.
    constexpr double background = 1e12;
    Snapshot snapshot = snapshot_of(box_geometry(2, 2, 4,
                                                 [](const Point& p) {
                                                   return Point{p[0] * (1 + p[0]) / 2, p[1], 0};
                                                 }),
                                    [](const Point& p) {
                                      return PointValues{2, {p[0], 0, 0}, 0, 1e-6, 1};
                                    });
    snapshot.background_pressure.assign(snapshot.density.size(), background);
    const auto inputs_at = [](const Point& p) { return FormulaInputs{p, 0, background}; };
    StateSettings exact;
    exact.velocity = VectorFormula{};
    exact.density = Formula(
        [](const FormulaInputs& at) { return 2 + std::sin(2 * std::numbers::pi * at.position[0]); }, false);
    QCOMPARE(relative_errors(snapshot, exact, inputs_at).size(), 2U);
    exact.gauge_pressure = 4e-6;
    const auto errors = relative_errors(snapshot, exact, inputs_at);
    QVERIFY(std::abs(errors.at("density") - 1.0 / 3) < 1e-6);
    QVERIFY(std::abs(errors.at("velocity") - std::sqrt(1.0 / 3)) < 1e-12);
    QVERIFY(std::abs(errors.at("gauge_pressure") - 0.75) < 1e-12);
    QVERIFY(std::abs(errors.at("pressure") / 3e-18 - 1) < 1e-12);
    QVERIFY(errors.contains("temperature"));
  }

  void vtu_files_read_back() {
    for (int kind = 0; kind < 24; ++kind) {
      Snapshot written =
          rough_snapshot(box_geometry(1 + kind % 3, 1 + kind / 3 % 4, kind == 11 ? 8 : 3, bent), random_);
      written.time = 0.1 * kind;
      written.step = 100000L * kind;
      VtuWriter(kind >= 12).write(file("frame.vtu"), written);
      const auto read = read_vtu(file("frame.vtu"), written.law);
      QVERIFY(read->time == written.time && read->step == written.step);
      QVERIFY(read->geometry->levels == written.geometry->levels);
      for (int k = 0; k < 3; ++k) {
        QVERIFY(largest_difference(read->geometry->positions[k], written.geometry->positions[k]) < 1e-12);
        QVERIFY(largest_difference(read->velocity[k], written.velocity[k]) < 1e-13);
      }
      QVERIFY(largest_difference(read->density, written.density) < 1e-13);
      QVERIFY(largest_difference(read->gauge_pressure, written.gauge_pressure) < 1e-13);
      QVERIFY(largest_difference(read->background_pressure, written.background_pressure) < 1e-9);
      QVERIFY(largest_difference(read->temperature, written.temperature) < 1e-10);
    }
  }

  void a_damaged_vtu_is_refused_or_reads_the_same() {
    const Snapshot written = rough_snapshot(box_geometry(2, 2, 2), random_);
    VtuWriter(false).write(file("frame.vtu"), written);
    const std::string bytes = read_whole_file(file("frame.vtu"));
    int refused = 0;
    for (int trial = 0; trial < 1000; ++trial) {
      fs::remove(file("frame.vtu"));
      write_atomically(file("frame.vtu"), {mutated(bytes, random_)});
      try {
        QVERIFY(largest_difference(read_vtu(file("frame.vtu"), written.law)->density, written.density) <
                1e-13);
      } catch (const InputError&) {
        ++refused;
      }
    }
    QVERIFY(refused > 500);
  }

  void every_damaged_checkpoint_is_refused() {
    const Checkpoint written{12,
                             0.1,
                             true,
                             3.5,
                             0xFFFFFFFF,
                             "title = \"é\"\n",
                             {{"empty", {}}, {"energy", {1e-310, -0.0, 1.0 / 3}}}};
    write_checkpoint(file("checkpoint"), written);
    const std::string bytes = read_whole_file(file("checkpoint"));
    const Checkpoint read = parse_checkpoint(bytes, "checkpoint");
    QVERIFY(read.step == 12 && read.time == 0.1 && read.at_output_time && read.mesh_checksum == 0xFFFFFFFF);
    QVERIFY(read.case_text == written.case_text && read.state == written.state);
    for (int trial = 0; trial < 20000; ++trial) {
      const std::string damaged = mutated(bytes, random_);
      if (damaged == bytes) continue;
      try {
        parse_checkpoint(damaged, "checkpoint");
        QFAIL("a damaged checkpoint was accepted");
      } catch (const InputError& error) {
        QVERIFY(std::string(error.what()).starts_with("checkpoint: at byte "));
      }
    }
  }

  void history_keeps_columns_that_come_and_go() {
    write_atomically(file("history.csv"), {"step,old\r\n0,0.1\r\n100000,0.2\r\n100001,0."});
    HistoryWriter(file("history.csv"), {"step", "new"}, read_history(file("history.csv")))
        .append({100001, 1.0 / 3});
    QCOMPARE(read_whole_file(file("history.csv")).c_str(),
             "step,old,new\n0,0.1,nan\n100000,0.2,nan\n100001,nan,0.3333333333333333\n");
  }
};

QTEST_APPLESS_MAIN(SnapshotTest)
#include "snapshot_test.moc"
