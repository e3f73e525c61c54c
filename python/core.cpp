// The compiled half of the Python package. brezza/__init__.py gives it its public form.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "solver/base/resources.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/wording.hpp"
#include "solver/diagnostics/derived_fields.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/output/results.hpp"
#include "solver/run.hpp"
#include "solver/study/fluid_report.hpp"

namespace brezza {
namespace {

namespace py = pybind11;
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Texts = std::vector<std::string>;

/// A snapshot, with the means to find points in it.
class State {
 public:
  explicit State(std::shared_ptr<const Snapshot> snapshot) : snapshot_(std::move(snapshot)) {}

  double time() const { return snapshot_->time; }
  int dimension() const { return snapshot_->geometry->dimension; }

  Texts names() const {
    Texts names;
    for (const FieldInfo& field : available_fields(*snapshot_)) names.push_back(field.name);
    return names;
  }

  Array coordinate(int axis) const { return by_cell(snapshot_->geometry->positions.at(axis)); }
  Array field(const std::string& name) const { return by_cell(values_of(name)); }

  Array sample(const std::string& name, const Array& points) {
    const std::vector<double> values = values_of(name);
    if (!locator_) locator_.emplace(snapshot_->geometry);
    const auto places = points.unchecked<2>();
    Array result(places.shape(0));
    for (py::ssize_t row = 0; row < places.shape(0); ++row) {
      Point point{};
      for (int axis = 0; axis < std::min<int>(dimension(), places.shape(1)); ++axis)
        point[axis] = places(row, axis);
      const std::optional<CellPoint> where =
          std::isfinite(dot(point, point)) ? locator_->locate(point) : std::nullopt;
      result.mutable_at(row) = where ? interpolate(*snapshot_->geometry, values, *where) : NAN;
    }
    return result;
  }

 private:
  std::vector<double> values_of(const std::string& name) const {
    const Texts known = names();
    if (std::ranges::count(known, name) == 0)
      throw InputError(
          {}, "there is no field " + wording::in_quotes(name) + ": expected " + wording::alternatives(known));
    return nodal_values(*snapshot_, name);
  }

  Array by_cell(const std::vector<double>& values) const {
    const py::ssize_t nodes = snapshot_->geometry->nodes_per_cell();
    return Array({std::ssize(values) / nodes, nodes}, values.data());
  }

  std::shared_ptr<const Snapshot> snapshot_;
  std::optional<PointLocator> locator_;
};

/// A run that keeps its warnings for Python to raise.
class Driver : private RunObserver {
 public:
  Driver(const std::string& name, const Texts& overrides, std::optional<std::filesystem::path> output,
         bool restart, bool overwrite, int threads)
      : run(read_case(name, overrides), {std::move(output), restart, overwrite, threads, {this}}) {}

  Texts take_messages() { return std::exchange(warnings_, {}); }

 private:
  void on_warning(const std::string& message) override { warnings_.push_back(message); }

  Texts warnings_;

 public:
  Run run;
};

void add_state(py::module_& module) {
  py::class_<State>(module, "State")
      .def_property_readonly("time", &State::time)
      .def_property_readonly("dimension", &State::dimension)
      .def("names", &State::names)
      .def("coordinate", &State::coordinate)
      .def("field", &State::field)
      .def("sample", &State::sample);
}

void add_run(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> unlocked;
  py::class_<Driver>(module, "Run")
      .def(
          py::init<const std::string&, const Texts&, std::optional<std::filesystem::path>, bool, bool, int>())
      .def(
          "step", [](Driver& driver) { driver.run.step(); }, unlocked)
      .def(
          "stop", [](Driver& driver) { driver.run.stop(); }, unlocked)
      .def("take_warnings", &Driver::take_messages)
      .def("status", [](const Driver& driver) { return status_name(driver.run.status()); })
      .def("failure", [](const Driver& driver) { return driver.run.failure(); })
      .def("time", [](const Driver& driver) { return driver.run.simulation().record().time; })
      .def("state", [](const Driver& driver) { return State(driver.run.simulation().snapshot()); });
}

void add_results(py::module_& module) {
  py::class_<Results>(module, "Results")
      .def(py::init(&read_results))
      .def("columns", [](const Results& results) { return results.history.columns; })
      .def("column",
           [](const Results& results, const std::string& name) {
             const std::vector<double> values = results.history.column(name);
             return Array(std::ssize(values), values.data());
           })
      .def("times",
           [](const Results& results) {
             std::vector<double> times(results.frames.size());
             std::ranges::transform(results.frames, times.begin(), &Frame::time);
             return times;
           })
      .def("state", [](const Results& results, std::size_t frame) { return State(results.snapshot(frame)); });
}

}  // namespace
}  // namespace brezza

PYBIND11_MODULE(_core, module) {
  using namespace brezza;
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::register_exception<RunError>(module, "RunError", PyExc_RuntimeError);
  add_state(module);
  add_run(module);
  add_results(module);
  module.def("version", &version);
  module.def("fluid", [](const std::string& name, const std::optional<std::string>& eos,
                         std::optional<double> pressure, std::optional<double> temperature,
                         std::optional<double> density) {
    const FluidReport report = report_fluid({name, eos, pressure, temperature, density});
    return std::pair{report.json, report.warning};
  });
}
