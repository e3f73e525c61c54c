// The keys of a case file. The parser, the window's forms and the reference page all follow this table.

#include <limits>

#include "solver/case/limits.hpp"
#include "solver/case/schema.hpp"
#include "solver/thermo/gas_parameters.hpp"

namespace brezza {
namespace {

using enum ValueType;
using Words = std::initializer_list<const char*>;

/// Builds a table: `key` starts a key, and the other members qualify it.
class Table {
 public:
  Table(const char* name, TableKind kind, const char* title, const char* help)
      : table_{name, kind, title, help, {}} {}

  Table& key(const char* name, ValueType type, const char* unit, const char* help) {
    table_.keys.push_back({.name = name, .type = type, .unit = unit, .help = help});
    return *this;
  }
  Table& vector() { return set(last().shape, Shape::vector); }
  Table& list() { return set(last().shape, Shape::list); }
  Table& map() { return set(last().shape, Shape::map); }
  Table& points() { return set(last().shape, Shape::points); }
  Table& describes_mesh() { return set(last().describes_mesh, true); }
  Table& required() { return set(last().required, true); }
  Table& changeable() { return set(last().restart_may_change, true); }
  Table& by_default(const char* value) { return set(last().default_value, value); }
  Table& above(double lower, double upper = infinity) {
    return set(last().bounds, Bounds{lower, upper, true});
  }
  Table& from(double lower, double upper = infinity) {
    return set(last().bounds, Bounds{lower, upper, false});
  }
  Table& uses(unsigned variables) { return set(last().variables, variables); }
  Table& one_of(const std::vector<std::string>& choices) { return set(last().choices, choices); }
  Table& one_of(Words choices) { return set(last().choices, strings(choices)); }
  Table& excludes(Words keys) { return set(last().excludes, strings(keys)); }
  Table& when(const char* key, Words values) { return set(last().applies, Condition{key, strings(values)}); }

  /// A restart may change each key so far.
  Table& all_changeable() {
    for (KeySchema& key : table_.keys) key.restart_may_change = true;
    return *this;
  }

  operator TableSchema() const { return table_; }

 private:
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  static std::vector<std::string> strings(Words words) { return {words.begin(), words.end()}; }
  KeySchema& last() { return table_.keys.back(); }
  template <typename Member, typename Value>
  Table& set(Member& member, const Value& value) {
    member = value;
    return *this;
  }

  TableSchema table_;
};

constexpr unsigned flow_variables = variables::position | variables::time | variables::background;

// clang-format off

TableSchema top_level() {
  return Table("", TableKind::defaulted, "Case", "These keys come before the first table.")
      .key("title", text, "", "A name for the case, shown in the window and in the output.").changeable()
      .key("description", text, "", "What the case shows, in a sentence or two.").changeable()
      .key("format", integer, "", "The version of the case format.").by_default("1").from(1, 1).changeable();
}

TableSchema definitions() {
  return Table("define", TableKind::definitions, "Definitions",
               "Names for numbers and formulas, in any order. Constants become controls in the window.");
}

TableSchema mesh() {
  return Table("mesh", TableKind::required, "Mesh", "A box, which a map may deform, or a mesh file. With `[geometry]`, only `degree` and `axisymmetric` apply.")
      .key("lower", real, "m", "The box's lower corner. One, two or three entries set the dimension.")
          .vector().required().when("file", {""}).describes_mesh()
      .key("upper", real, "m", "The box's upper corner.").vector().required().when("file", {""}).describes_mesh()
      .key("cells", integer, "", "The number of cells along each direction, before adaptation.")
          .vector().required().from(1, limits::cells).when("file", {""}).describes_mesh()
      .key("periodic", choice, "", "The directions in which the box wraps around.")
          .list().one_of({"x", "y", "z"}).when("file", {""}).describes_mesh()
      .key("map", formula, "m", "Where the box's point (x, y, z) goes: for grading or terrain.")
          .vector().uses(variables::position).when("file", {""}).describes_mesh()
      .key("file", path, "", "A Gmsh mesh (MSH 2.2 or 4.1) or an SU2 mesh, relative to the case file. It replaces the box.").describes_mesh()
      .key("flatten", boolean, "", "Reads a mesh file that is one cell thick as 2D. Vectors of two entries do so too.").describes_mesh()
      .key("axisymmetric", boolean, "", "Turns a 2D mesh about the x axis, so that y is the radius.").by_default("false")
      .key("degree", integer, "", "The polynomial degree in each cell. The order in space is one more.")
          .by_default("2").from(1, 4);
}

TableSchema geometry() {
  return Table("geometry", TableKind::optional, "Geometry", "A 2D domain that Gmsh meshes. It replaces the box in `[mesh]`.")
      .key("outline", real, "m", "The corners, in their order round the domain.").points().required()
      .key("names", text, "", "The boundary of each side, which runs from a corner to the next. All are `walls` if absent.").list()
      .key("bulge", real, "", "Makes each side an arc: 0 is straight, 1 a half circle outwards, and -1 one inwards.")
          .list().from(-1, 1)
      .key("size", real, "m", "The width of the cells. It suits the domain's width if absent.").above(0)
      .key("layers", integer, "", "How many times the cells along no-slip walls are halved in thickness.")
          .by_default("2").from(0, 6);
}

TableSchema hole() {
  return Table("geometry.hole", TableKind::repeated, "Holes", "A body within the outline: a circle, a polygon or a wing section.")
      .key("name", text, "", "Its boundary. Holes may share one.").by_default("\"body\"")
      .key("centre", real, "m", "Of a circle, or of a section's chord.").vector().excludes({"outline"})
      .key("radius", real, "m", "Of a circle.").above(0).excludes({"outline", "naca"})
      .key("outline", real, "m", "The corners of a polygon.").points().excludes({"centre", "radius", "naca"})
      .key("bulge", real, "", "Makes the polygon's sides arcs, as in `[geometry]`.").list().from(-1, 1)
      .key("naca", text, "", "The four digits of a NACA section, in quotes. Its nose points to the left.").excludes({"radius", "outline"})
      .key("chord", real, "m", "The section's length.").above(0)
      .key("angle", real, "deg", "The angle of attack, by which the section's nose is raised.").from(-180, 180)
      .key("size", real, "m", "The width of the cells beside it: a sixteenth of its perimeter if absent, or less.").above(0);
}

TableSchema fluid() {
  const Words cubic{"van-der-waals", "peng-robinson"};
  const Words gases{"ideal", "van-der-waals", "peng-robinson"};
  const Words simple{"ideal", "van-der-waals", "peng-robinson", "stiffened"};
  return Table("fluid", TableKind::required, "Fluid",
               "The gas law, from a named fluid or from your own constants, and the transport coefficients. "
               "Constants of other laws than the `eos` given are ignored, so one case can compare laws.")
      .key("eos", choice, "", "The equation of state.").by_default("\"ideal\"").one_of(gas_law_names())
      .key("name", choice, "", "A fluid from the built-in table, in SI units. Constants given here override its own.")
          .one_of(fluid_names()).excludes({"file"})
      .key("file", path, "", "A fluid file in CoolProp's JSON format, relative to the case file.")
          .when("eos", {"reference"}).excludes({"name"})
      .key("gas_constant", real, "J/(kg K)", "R, per unit mass.").above(0).when("eos", gases)
      .key("gamma", real, "", "cp/cv of the ideal-gas part, or the stiffened gas's exponent.").above(1).when("eos", simple)
      .key("cv", real, "J/(kg K)", "The heat capacity at constant volume, of the ideal-gas part.")
          .above(0).when("eos", simple)
      .key("molar_mass", real, "kg/mol", "Gives the gas constant, and the scale of `shomate`.")
          .above(0).when("eos", gases)
      .key("shomate", real, "J/(mol K)", "A to E of cp = A + B s + C s^2 + D s^3 + E/s^2, with s = T/1000 K.")
          .list().when("eos", gases)
      .key("nasa", real, "", "a1 to a5 of cp/R = a1 + a2 T + a3 T^2 + a4 T^3 + a5 T^4.").list().when("eos", gases)
      .key("a", real, "Pa m^6/kg^2", "The attraction of a cubic law, per unit mass.").from(0).when("eos", cubic)
      .key("b", real, "m^3/kg", "The covolume of a cubic law, per unit mass.").from(0).when("eos", cubic)
      .key("critical_temperature", real, "K", "With the critical pressure, it gives a and b.")
          .above(0).when("eos", cubic)
      .key("critical_pressure", real, "Pa", "With the critical temperature, it gives a and b.")
          .above(0).when("eos", cubic)
      .key("acentric_factor", real, "", "Sets how Peng-Robinson's attraction varies with temperature.")
          .when("eos", {"peng-robinson"})
      .key("pi", real, "Pa", "The stiffening pressure: p = (gamma - 1) rho (e - q) - gamma pi.")
          .from(0).when("eos", {"stiffened"})
      .key("q", real, "J/kg", "The stiffened gas's reference energy.").when("eos", {"stiffened"})
      .key("viscosity", formula, "Pa s", "The dynamic viscosity. 0 gives the Euler equations, and `reference` the fluid's own.")
          .by_default("0").from(0).uses(variables::state).one_of({"reference"}).changeable()
      .key("conductivity", formula, "W/(m K)", "The thermal conductivity. A `reference` viscosity brings its own.")
          .from(0).uses(variables::state).one_of({"reference"}).excludes({"prandtl"}).changeable()
      .key("prandtl", real, "", "Gives the conductivity as viscosity * cp / prandtl. Beside a `reference` viscosity, only if given.")
          .by_default("0.71").above(0).excludes({"conductivity"}).changeable();
}

TableSchema physics() {
  return Table("physics", TableKind::defaulted, "Physics", "Body forces.")
      .key("gravity", real, "m/s^2", "The acceleration of gravity, such as [0, -9.81]. None if absent.").vector()
      .key("bulk_velocity", real, "m/s", "Along periodic directions, a uniform force holds the mean velocity at this.")
          .vector().changeable();
}

TableSchema sources() {
  constexpr unsigned source_variables = flow_variables | variables::temperature | variables::density;
  return Table("source", TableKind::defaulted, "Sources", "What acts within the fluid. None if absent.")
      .key("heat", formula, "W/m^3", "The heat that is released, per unit volume.").uses(source_variables)
      .key("force", formula, "N/m^3", "The force, per unit volume.").vector().uses(source_variables)
      .key("sponge", formula, "1/s", "The rate at which the flow relaxes to its initial state, which absorbs waves.")
          .from(0).uses(variables::position).all_changeable();
}

TableSchema scalars() {
  return Table("scalar", TableKind::named, "Scalars",
               "A mass fraction that the flow carries, such as a dye. It does not act on the flow.")
      .key("initial", formula, "", "Its value at the start.").by_default("0").uses(flow_variables).changeable()
      .key("diffusivity", real, "m^2/s", "The coefficient of Fick's law.").by_default("0").from(0).changeable();
}

TableSchema data_tables() {
  return Table("table", TableKind::named, "Tables",
               "Measured data. Formulas may call NAME(x), which is linear between the rows and constant beyond them.")
      .key("file", path, "", "A CSV file of two columns, relative to the case file.").required().changeable();
}

TableSchema background() {
  return Table("background", TableKind::optional, "Background",
               "The fluid at rest that the flow perturbs. It keeps small pressure differences accurate at low Mach "
               "number. With gravity, give `temperature` or `density`: the pressure follows by hydrostatic balance.")
      .key("pressure", real, "Pa", "The pressure at the origin.").required()
      .key("temperature", formula, "K", "A number, or a formula of height.")
          .above(0).uses(variables::position).excludes({"density"})
      .key("density", formula, "kg/m^3", "A number, or a formula of height.")
          .above(0).uses(variables::position).excludes({"temperature"})
      .key("isentropic", boolean, "", "Keeps the origin's entropy at every height.").by_default("false");
}

Table state(Table table) {
  return table
      .key("velocity", formula, "m/s", "The velocity.").vector().uses(flow_variables)
      .key("density", formula, "kg/m^3", "The density.").above(0).uses(flow_variables)
      .key("temperature", formula, "K", "The absolute temperature.").above(0).uses(flow_variables)
      .key("pressure", formula, "Pa", "The absolute pressure.").uses(flow_variables).excludes({"gauge_pressure"})
      .key("gauge_pressure", formula, "Pa", "The pressure above the background's.")
          .uses(flow_variables).excludes({"pressure"});
}

TableSchema initial() {
  return state(Table("initial", TableKind::required, "Initial state",
                     "Two of density, temperature and a pressure. The fluid is at rest if `velocity` is absent."))
      .key("from", path, "", "A results folder, on any mesh, whose last state replaces the other keys.");
}

TableSchema exact() {
  return state(Table("exact", TableKind::optional, "Exact solution",
                     "A known solution, with `t`. The run reports its errors against it.")).all_changeable();
}

TableSchema boundary() {
  const Words openings{"inflow", "outflow", "reservoir", "far-field"};
  return Table("boundary", TableKind::named, "Boundaries",
               "NAME is xmin, xmax, ymin, ymax, zmin, zmax or a name from the mesh file. A boundary with no table is "
               "an adiabatic wall at rest.")
      .key("type", choice, "", "A wall is no-slip if the fluid is viscous; a slip wall never is. A reservoir has still "
                               "fluid outside, and a far field a free stream.")
          .by_default("\"wall\"").one_of({"wall", "slip", "inflow", "outflow", "reservoir", "far-field"})
      .key("velocity", formula, "m/s", "Of a moving wall, the entering fluid or the free stream.")
          .vector().uses(flow_variables).when("type", {"wall", "inflow", "far-field"}).excludes({"mass_flow"})
      .key("mass_flow", formula, "kg/s", "What enters, spread evenly: per metre of depth in planar 2D.")
          .uses(variables::time).when("type", {"inflow"}).excludes({"velocity"})
      .key("temperature", formula, "K", "Of a wall, or of the fluid outside. For what flows back through an outflow, "
                                        "it is the background's if absent, or else the initial one.")
          .above(0).uses(flow_variables).when("type", {"wall", "inflow", "outflow", "reservoir", "far-field"})
          .excludes({"heat_flux", "heat_transfer_coefficient", "density"})
      .key("heat_flux", formula, "W/m^2", "The heat that enters the fluid, per unit area.")
          .uses(flow_variables).when("type", {"wall"}).excludes({"temperature", "heat_transfer_coefficient"})
      .key("heat_transfer_coefficient", formula, "W/(m^2 K)", "The wall passes this times its excess over `ambient_temperature`.")
          .from(0).uses(flow_variables).when("type", {"wall"}).excludes({"temperature", "heat_flux"})
      .key("ambient_temperature", formula, "K", "Beyond a wall with a `heat_transfer_coefficient`.")
          .above(0).uses(flow_variables).when("type", {"wall"})
      .key("density", formula, "kg/m^3", "Of the entering fluid or the free stream, in place of its temperature.")
          .above(0).uses(flow_variables).when("type", {"inflow", "far-field"}).excludes({"temperature"})
      .key("pressure", formula, "Pa", "The absolute pressure outside. An inflow uses it only where it is supersonic, "
                                      "and takes the initial one if it is absent.")
          .uses(flow_variables).when("type", openings).excludes({"gauge_pressure"})
      .key("gauge_pressure", formula, "Pa", "The pressure above the background's.")
          .uses(flow_variables).when("type", openings).excludes({"pressure"})
      .key("scalars", formula, "", "The scalars of entering fluid, which are the initial ones if absent. A wall holds "
                                   "those that it is given, and lets no others through.")
          .map().uses(flow_variables).all_changeable();
}

TableSchema time_stepping() {
  return Table("time", TableKind::required, "Time", "Without `step` or `courant`, a safe step is chosen.")
      .key("end", real, "s", "The time at which the run ends. Required, unless the run is steady.").from(0)
      .key("step", real, "s", "A fixed time step.").above(0).excludes({"courant"})
      .key("courant", real, "", "The advective Courant number that sets the step; acoustic for `explicit`.")
          .above(0).excludes({"step"})
      .key("method", choice, "", "An IMEX tableau, or `explicit` for SSP-RK3, whose step must resolve sound.")
          .by_default("\"ark2\"").one_of({"ark2", "ark2-giraldo", "ark3", "ars443", "explicit"})
      .key("a32", real, "", "Replaces the free coefficient of ARK2's explicit tableau, which is 1/2 in `ark2`.")
          .when("method", {"ark2", "ark2-giraldo"})
      .key("diffusion", choice, "", "`split` solves viscosity and conduction apart from `explicit` steps, so that they do not limit them.")
          .by_default("\"auto\"").one_of({"auto", "coupled", "split"}).all_changeable()
      .key("steady", boolean, "", "Seeks the steady state. The keys above then have no effect.").by_default("false")
      .key("residual", real, "", "A steady run ends once its residual is below this.").by_default("1e-8").above(0, 1)
          .changeable()
      .key("max_iterations", integer, "", "A steady run gives up after this many on one mesh, or after a quarter as many "
                                          "without progress.").by_default("400").from(1, 1e6).changeable();
}

TableSchema numerics() {
  return Table("numerics", TableKind::defaulted, "Numerics", "The defaults suit smooth flow at any Mach number.")
      .key("preset", choice, "", "`paper` chooses the scheme of Orlando, Barbante and Bonaventura throughout.")
          .by_default("\"default\"").one_of({"default", "paper"})
      .key("flux", choice, "", "`upwind` dissipates at the flow's speed; `llf` at that of sound, for shocks.")
          .by_default("\"upwind\"").one_of({"upwind", "llf"})
      .key("limiter", choice, "", "For discontinuities: `q0-density` is the paper's, and `shock` is sharper.")
          .by_default("\"none\"").one_of({"none", "q0-density", "shock"})
      .key("limiter_threshold", real, "", "The indicator above which a cell is limited. Each limiter has a default.")
          .from(0).when("limiter", {"q0-density", "shock"})
      .key("pressure_penalty", real, "", "The penalty on pressure jumps: 1/4 if absent, or 0 with the paper's preset.")
          .from(0)
      .key("tolerance", real, "", "The factor by which a stage reduces the error of its first guess.").above(0, 1)
      .key("max_sweeps", integer, "", "The fixed-point sweeps after which a stage fails, and the step is shortened.")
          .by_default("40").from(1, 10000).all_changeable();
}

TableSchema adaptation() {
  const Words thresholds{"refine_above", "coarsen_below"};
  const Words fractions{"refine_fraction", "coarsen_fraction"};
  return Table("adapt", TableKind::optional, "Adaptation",
               "Cells are marked by thresholds or by fractions. With neither, the fractions are 0.1 and 0.3.")
      .key("indicator", choice, "", "What marks cells. `potential-temperature` needs an ideal gas, and `beta` a "
                                    "cubic law with constant coefficients.")
          .by_default("\"density\"")
          .one_of({"density", "vorticity", "potential-temperature", "beta", "isentropic-invariant"})
      .key("max_level", integer, "", "How many times a cell may be halved.").by_default("2").from(0, 15)
      .key("every", integer, "", "The steps between changes of the mesh.").by_default("10").from(1, 1e9)
      .key("refine_above", real, "", "Cells whose indicator exceeds this are refined.").from(0).excludes(fractions)
      .key("coarsen_below", real, "", "Cells whose indicator is less are coarsened.").from(0).excludes(fractions)
      .key("refine_fraction", real, "", "The share of cells, those with the largest indicator, that is refined.")
          .from(0, 1).excludes(thresholds)
      .key("coarsen_fraction", real, "", "The share of cells, those with the least indicator, that is coarsened.")
          .from(0, 1).excludes(thresholds)
      .key("max_cells", integer, "", "Refinement stops at this many cells. The machine's memory sets it if absent.")
          .from(1, limits::cells).all_changeable();
}

TableSchema reference() {
  return Table("reference", TableKind::defaulted, "Reference scales",
               "What the Reynolds, Rayleigh and Nusselt numbers and the force coefficients are based on.")
      .key("length", real, "m", "If absent: a body's size, an inlet's width, or the distance from the hot wall to the cold one.").above(0)
      .key("speed", real, "m/s", "If absent: the mean speed at the inlet, or that of the free stream.").above(0)
      .key("area", real, "m^2", "If absent: a body's frontal area, or in planar 2D the length times a metre.")
          .above(0).all_changeable();
}

TableSchema output() {
  return Table("output", TableKind::defaulted, "Output", "The history and the summary are always written.")
      .key("interval", real, "s", "The simulated time between saved fields. First and last state if absent.")
          .above(0).changeable()
      .key("fields", boolean, "", "Whether to write VTU files.").by_default("true").changeable()
      .key("linear_cells", boolean, "", "Writes plain linear cells in place of Lagrange cells.")
          .by_default("false").changeable()
      .key("checkpoint_interval", real, "s", "The simulated time between checkpoints. One is also written at the "
                                             "end and on an interruption.").above(0).changeable()
      .key("average_from", real, "s", "From this time on, fields and lines gain `mean_` and `rms_` values.")
          .from(0).changeable();
}

TableSchema line() {
  return Table("output.line", TableKind::repeated, "Lines", "The last state along a line goes to line_NAME.csv.")
      .key("name", text, "", "Names the file.").required().changeable()
      .key("from", real, "m", "The first point.").vector().required().changeable()
      .key("to", real, "m", "The last point.").vector().required().changeable()
      .key("points", integer, "", "The number of equally spaced points, ends included.")
          .by_default("101").from(2, 1e6).changeable();
}

TableSchema probe() {
  return Table("output.probe", TableKind::repeated, "Probes", "The state at a point goes to history.csv each step.")
      .key("name", text, "", "Names the columns.").required().changeable()
      .key("at", real, "m", "The point.").vector().required().changeable();
}

TableSchema surface() {
  return Table("output.surface", TableKind::repeated, "Surfaces",
               "The last pressure, temperature, shear and heat flux along a boundary go to surface_NAME.csv.")
      .key("boundary", text, "", "The boundary's name.").required().changeable();
}

// clang-format on

}  // namespace

const std::vector<TableSchema>& case_schema() {
  static const std::vector<TableSchema> tables{
      top_level(), definitions(), data_tables(),   geometry(),   hole(),       mesh(),
      fluid(),     physics(),     sources(),       background(), initial(),    scalars(),
      exact(),     boundary(),    time_stepping(), numerics(),   adaptation(), reference(),
      output(),    line(),        probe(),         surface()};
  return tables;
}

}  // namespace brezza
