#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/case/formula.hpp"
#include "solver/mesh/coarse_mesh.hpp"
#include "solver/thermo/gas_parameters.hpp"

namespace brezza {

using VectorFormula = std::array<Formula, 3>;

struct SketchMesh;

struct MeshSettings {
  int dimension = 2;
  int degree = 2;
  Point lower{};
  Point upper{};
  std::array<int, 3> cells{1, 1, 1};
  std::array<bool, 3> periodic{};
  std::optional<VectorFormula> map;           ///< where the box's point (x, y, z) goes
  std::shared_ptr<const CoarseMesh> file;     ///< replaces the box
  std::filesystem::path path;                 ///< where `file` was read, so that results can keep a copy
  bool axisymmetric = false;                  ///< x is then the axis, and y the radius
  std::shared_ptr<const SketchMesh> drawn{};  ///< with [geometry], which is then the source of `file`
};

class DataTable;
class ReferenceFluid;
struct Snapshot;

struct FluidSettings {
  GasParameters parameters;
  std::shared_ptr<const GasLaw> law;
  Formula viscosity;
  std::optional<Formula> conductivity;  ///< viscosity * cp / prandtl if absent
  double prandtl = 0.71;
  std::shared_ptr<const ReferenceFluid> reference{};  ///< of the name or the file, whatever the law
  bool has_reference_viscosity = false;
  bool has_reference_conductivity = false;

  bool is_viscous() const { return !viscosity.is_zero(); }
  bool conducts() const { return conductivity ? !conductivity->is_zero() : is_viscous(); }
};

/// With gravity, one of `temperature` and `density` is given; without, either or neither.
struct BackgroundSettings {
  double pressure = 0;  ///< at the origin
  std::optional<Formula> temperature;
  std::optional<Formula> density;
  bool isentropic = false;
};

/// In [initial], exactly two of density, temperature and a pressure are given; in [exact], any.
struct StateSettings {
  std::optional<VectorFormula> velocity;
  std::optional<Formula> density;
  std::optional<Formula> temperature;
  std::optional<Formula> pressure;
  std::optional<Formula> gauge_pressure;
};

enum class BoundaryType { wall, slip, inflow, outflow, reservoir, far_field };

struct BoundarySettings {
  BoundaryType type = BoundaryType::wall;
  StateSettings state;
  std::optional<Formula> heat_flux;    ///< into the fluid, per unit area
  std::optional<Formula> mass_flow{};  ///< into the domain
  std::optional<Formula> heat_transfer_coefficient{};
  std::optional<Formula> ambient_temperature{};
  std::map<std::string, Formula> scalars{};
};

/// Heat and force are per unit volume.
struct SourceSettings {
  std::optional<Formula> heat;
  std::optional<VectorFormula> force;
  std::optional<Formula> sponge;  ///< the rate of relaxation to the initial state
};

/// A passive mass fraction.
struct ScalarSettings {
  std::string name;
  Formula initial;
  double diffusivity = 0;
};

struct TableSettings {
  std::string name;
  std::filesystem::path path;
  std::shared_ptr<const DataTable> data;
};

/// Where `initial.from` points.
struct EarlierResult {
  std::filesystem::path path;
  std::shared_ptr<const Snapshot> snapshot{};  ///< null until a run has loaded it
};

enum class Method { ark2, ark2_giraldo, ark3, ars443, ssp3 };
enum class Diffusion { automatic, coupled, split };

struct TimeSettings {
  double end = 0;
  std::optional<double> step;
  std::optional<double> courant;  ///< advective; acoustic for the explicit method
  std::optional<double> a32;      ///< replaces the free coefficient of ARK2's explicit tableau
  Method method = Method::ark2;
  Diffusion diffusion = Diffusion::automatic;
  /// The run then seeks the steady state, and its time counts the iterations. `end` is `max_iterations`.
  bool steady = false;
  double residual = 1e-8;
  int max_iterations = 400;
};

enum class Flux { upwind, llf };
enum class Limiter { none, q0_density, shock };

struct NumericsSettings {
  bool paper = false;  ///< preset = "paper"
  Flux flux = Flux::upwind;
  Limiter limiter = Limiter::none;
  std::optional<double> limiter_threshold;
  std::optional<double> pressure_penalty;  ///< sigma: 1/4 if absent, or 0 with the paper's preset
  std::optional<double> tolerance;  ///< the factor by which a stage reduces the error of its first guess
  int max_sweeps = 40;              ///< of a stage's fixed point
};

enum class Indicator { density, vorticity, potential_temperature, beta, isentropic_invariant };

/// Either `refine_above` or `refine_fraction` is given.
struct AdaptSettings {
  Indicator indicator = Indicator::density;
  int max_level = 2;
  int every = 10;
  std::optional<double> refine_above;
  std::optional<double> coarsen_below;
  std::optional<double> refine_fraction;
  std::optional<double> coarsen_fraction;
  std::optional<long> max_cells;  ///< from the machine's memory if absent
};

struct LineSettings {
  std::string name;
  Point from{};
  Point to{};
  int points = 101;
  Origin origin;
};

struct ProbeSettings {
  std::string name;
  Point at{};
  Origin origin;
};

struct OutputSettings {
  std::optional<double> interval;
  std::optional<double> checkpoint_interval;
  bool fields = true;
  bool linear_cells = false;
  std::vector<LineSettings> lines;
  std::vector<ProbeSettings> probes;
  std::vector<std::string> surfaces{};  ///< names of boundaries
  std::optional<double> average_from{};
};

/// What coefficients are measured against. Those that are absent are chosen to suit the case.
struct ReferenceSettings {
  std::optional<double> length;
  std::optional<double> speed;
  std::optional<double> area;
};

/// A validated case: plain settings, with formulas compiled and files read.
struct Case {
  std::string title;
  std::string description;
  MeshSettings mesh;
  FluidSettings fluid;
  Point gravity{};
  std::optional<BackgroundSettings> background;
  StateSettings initial;
  std::optional<StateSettings> exact;
  std::map<std::string, BoundarySettings> boundaries;  ///< those not named are walls
  TimeSettings time;
  NumericsSettings numerics;
  std::optional<AdaptSettings> adapt;
  OutputSettings output;

  std::string file;                       ///< as named in messages
  std::string text;                       ///< the case as run, overrides included, in UTF-8
  std::map<std::string, Origin> origins;  ///< of each key and table that was given

  std::optional<Point> bulk_velocity{};
  SourceSettings source{};
  std::vector<ScalarSettings> scalars{};
  std::vector<TableSettings> tables{};
  std::optional<EarlierResult> initial_from{};  ///< it replaces `initial`
  ReferenceSettings reference{};
  /// Before any member was changed. A run writes such changes into the text that it stores.
  std::shared_ptr<const Case> as_read{};

  Origin origin(const std::string& key) const {
    const auto found = origins.find(key);
    return found == origins.end() ? Origin{file, 0, key} : found->second;
  }
};

}  // namespace brezza
