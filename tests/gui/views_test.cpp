
#include "gui/charts/references.hpp"
#include "gui/charts/riemann.hpp"
#include "solver/case/read_case.hpp"
#include "tests/gui/window_driver.hpp"

namespace brezza {

class ViewsTest : public WindowDriver {
  Q_OBJECT

  FieldView& view(int index = 0) const { return find<FieldView>(QString("field-view-%1").arg(index)); }

  void toggle(const QString& name) const {
    trigger(name);
    settle();
  }

  void open_plain(const QString& text) {
    open_case(text);
    toggle("mesh");
    toggle("boundaries");
  }

  /// The field's value as a user reads it from a pixel and the legend.
  double value_drawn_at(const Point& point, int index = 0) const {
    const QColor pixel =
        view(index).grab().toImage().pixelColor((view(index).to_widget(point) - QPointF(0.5, 0.5)).toPoint());
    const Scene& shown = scene(index);
    double best = NAN;
    int least = 8;
    for (int i = 0; i <= 1000; ++i) {
      const auto [red, green, blue] = map_colour(shown.colour_map, i / 1000.0);
      const int distance =
          std::abs(red - pixel.red()) + std::abs(green - pixel.green()) + std::abs(blue - pixel.blue());
      if (distance < least) best = std::lerp(shown.range[0], shown.range[1], i / 1000.0);
      least = std::min(least, distance);
    }
    return best;
  }

  /// The pixels that change when a layer is turned on.
  int pixels_of(const QString& layer) const {
    const QImage before = view().grab(view().canvas_area()).toImage();
    toggle(layer);
    const QImage after = view().grab(view().canvas_area()).toImage();
    int count = 0;
    for (int y = 0; y < after.height(); ++y) {
      for (int x = 0; x < after.width(); ++x) count += after.pixel(x, y) != before.pixel(x, y) ? 1 : 0;
    }
    return count;
  }

  std::vector<Point> points_of(const Shapes& shapes) const {
    std::vector<Point> points;
    for (const int corner : shapes.corners) {
      const float* point = &shapes.points[3 * corner];
      points.push_back(
          add_scaled(scene().domain.centre(), scene().domain.diagonal(), {point[0], point[1], point[2]}));
    }
    return points;
  }

  void move_pointer(const QPointF& place, Qt::MouseButtons buttons = {}) const {
    QMouseEvent move(QEvent::MouseMove, place, view().mapToGlobal(place), Qt::NoButton, buttons, {});
    QApplication::sendEvent(&view(), &move);
  }

  void drag(const QPointF& from, const QPointF& to) const {
    QTest::mousePress(&view(), Qt::LeftButton, {}, from.toPoint());
    move_pointer(to.toPoint(), Qt::LeftButton);
    QTest::mouseRelease(&view(), Qt::LeftButton, {}, to.toPoint());
    settle();
  }

 private slots:
  void init() { begin(); }
  void cleanup() { end(); }

  void pixels_and_pointer_show_the_field() {
    open_plain(ramp_case);
    for (const Point& point : {Point{0.1, 0.2}, Point{0.8, 0.3}, Point{0.4, 0.9}})
      VERIFY_NEAR(value_drawn_at(point), 1 + point[0] + 2 * point[1], 0.03);
    move_pointer(view().to_widget({0.25, 0.5}));
    QCOMPARE(label("pointer"), "Density = 2.25 at (0.25, 0.5)");
    choose("field", "Temperature");
    toggle("colours-inferno");
    VERIFY_NEAR(value_drawn_at({0.5, 0.25}), 50, 0.8);
    will_enter({"0", "200"});
    toggle("fixed-range");
    QCOMPARE(scene().range, (Range{0, 200}));
    VERIFY_NEAR(value_drawn_at({0.5, 0.25}), 50, 2);
  }

  void one_cell_of_high_degree_is_drawn_smoothly() {
    open_plain(QString(ramp_case)
                   .replace("[4, 4]", "[1, 1]")
                   .replace("degree = 2", "degree = 4")
                   .replace("1 + x + slope*y", "1 + 16*x*(1 - x)*y*(1 - y)"));
    for (const double x : {0.13, 0.37, 0.61})
      VERIFY_NEAR(value_drawn_at({x, 0.44}), 1 + 16 * x * (1 - x) * 0.44 * 0.56, 0.02);
  }

  void a_tiny_variation_of_a_large_value_is_visible() {
    open_plain(QString(ramp_case).replace("pressure = 100",
                                          "gauge_pressure = \"x - 0.25\"\n[background]\npressure = 1e11"));
    choose("field", "Pressure");
    settle();
    VERIFY_NEAR(value_drawn_at({0.75, 0.5}) - 1e11, 0.5, 0.02);
    QCOMPARE(scene().colour_map, ColourMap::viridis);
    photograph("tiny");
    choose("field", "Gauge pressure");
    settle();
    QCOMPARE(scene().colour_map, ColourMap::cool_to_warm);
    QCOMPARE(scene().range[0], -scene().range[1]);
  }

  void layers_lie_where_they_should() {
    open_plain(QString(ramp_case).replace("pressure = 100",
                                          "pressure = 100\nvelocity = [\"0.5 - y\", \"x - 0.5\"]"));
    choose("field", "Density");
    settle();
    QVERIFY(pixels_of("mesh") > 2000);
    for (const Point& p : points_of(scene().mesh))
      VERIFY_NEAR(std::remainder(p[0], 0.25) * std::remainder(p[1], 0.25), 0, 1e-7);
    QVERIFY(pixels_of("contours") > 2000);
    const auto [low, high] = scene().range;
    for (const Point& p : points_of(scene().contours))
      VERIFY_NEAR(std::remainder(12 * (1 + p[0] + 2 * p[1] - low) / (high - low) - 0.5, 1), 0, 1e-3);
    QVERIFY(pixels_of("arrows") > 2000);
    std::vector<Point> ends = points_of(scene().flow);
    const Point middle{0.5, 0.5};
    for (std::size_t i = 0; i < ends.size(); i += 6)
      QVERIFY(cross(add_scaled(ends[i], -1, middle), add_scaled(ends[i + 1], -1, ends[i]))[2] > 0);
    toggle("arrows");
    QVERIFY(pixels_of("streamlines") > 2000);
    photograph("layers");
    // Streamlines are circles, and only their arrowheads leave them.
    ends = points_of(scene().flow);
    std::size_t circular = 0;
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      circular += std::abs(std::hypot(ends[i][0] - 0.5, ends[i][1] - 0.5) -
                           std::hypot(ends[i + 1][0] - 0.5, ends[i + 1][1] - 0.5)) < 1e-5
                      ? 2
                      : 0;
    }
    QVERIFY(circular > 0.9 * ends.size());
    QVERIFY(pixels_of("boundaries") > 2000);
  }

  void the_adapted_mesh_is_drawn() {
    open_case(QString(ramp_case).replace("1 + x + slope*y", "1 + max(0.25 - x, 0)") +
              "[adapt]\nmax_level = 2\nrefine_above = 0.5\n");
    const std::vector<Point> points = points_of(scene().mesh);
    const auto has_line_at = [&](double x) {
      return std::ranges::count_if(points, [x](const Point& p) { return std::abs(p[0] - x) < 1e-6; }) > 60;
    };
    QVERIFY(has_line_at(0.0625) && !has_line_at(0.9375));
  }

  void a_drawn_line_gives_a_profile_beside_the_exact_one() {
    open_case(wave_case);
    run();
    choose("field", "Density");
    toggle("draw-line");
    drag(view().to_widget({0.1, 0.3}), view().to_widget({0.9, 0.3}));
    const std::vector<Curve> curves = find<Plot>("chart-1").plotted().curves;
    QCOMPARE(curves.size(), 2);
    QCOMPARE(curves[1].name, "Exact");
    for (const Curve& curve : curves) {
      VERIFY_NEAR(curve.points.front().x(), 0.1, 0.01);
      for (const QPointF& point : curve.points)
        VERIFY_NEAR(point.y(), 1 - 0.2 * std::cos(2 * M_PI * point.x()), 1e-3);
    }
  }

  void two_runs_share_camera_time_and_colours() {
    open_case(wave_case);
    run();
    type("define.amplitude", "0.1");
    run();
    choose("field", "Density");
    find<QSlider>("time-slider").setValue(0);
    settle();
    QCOMPARE(workbench().viewer().shown()[0].recording->name, "Run 2: amplitude = 0.1");
    QCOMPARE(workbench().viewer().shown()[1].recording->name, "Run 1: amplitude = 0.2");
    QCOMPARE(scene(0).range, scene(1).range);
    VERIFY_NEAR(value_drawn_at({0.25, 0.3}, 0), 1.1, 0.01);
    VERIFY_NEAR(value_drawn_at({0.25, 0.3}, 1), 1.2, 0.01);

    const QPointF crest = view().to_widget({0.25, 0.3});
    const QPointF trough = view().to_widget({0.75, 0.3});
    QWheelEvent wheel(crest, view().mapToGlobal(crest), {}, {0, 240}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&view(), &wheel);
    drag(crest, crest + QPointF(20, 0));
    VERIFY_NEAR(view(1).to_widget({0.25, 0.3}).x(), crest.x() + 20, 1.5);
    VERIFY_NEAR(view(1).to_widget({0.75, 0.3}).x(), crest.x() + 20 + 1.44 * (trough - crest).x(), 1.5);
    VERIFY_NEAR(value_drawn_at({0.25, 0.3}, 1), 1.2, 0.01);
    toggle("fit");

    trigger("replay");
    wait_for([this] { return !find<QAction>("replay").isChecked(); });
    settle();
    VERIFY_NEAR(value_drawn_at({0.5, 0.3}, 1), 1.2, 0.01);
    QCOMPARE(scene(0).snapshot->time, 0.25);
  }

  void a_results_folder_opens_and_exports() {
    QCOMPARE(QProcess::execute(program("brezza"),
                               {"run", write("wave.toml", wave_case), "--quiet", "--output", path("saved")}),
             0);
    will_enter({path("saved")});
    trigger("open-results");
    settle();
    choose("field", "Density");
    QCOMPARE(workbench().viewer().moment_count(), 6);
    find<QSlider>("time-slider").setValue(2);
    settle();
    VERIFY_NEAR(value_drawn_at({0.35, 0.3}), 1.2, 0.01);
    QCOMPARE(workbench().charts().chart(0).curves[0].points.size(), 51);

    will_enter({});
    will_enter({path("view")});
    trigger("export-image");
    const QPoint crest = view().mapToParent(view().to_widget({0.35, 0.3}).toPoint());
    const QColor pixel = QImage(path("view.png")).pixelColor(crest);
    QVERIFY(pixel.red() > 230 && pixel.green() > 210 && pixel.blue() < 70);
    will_enter({path("movie.ogv")});
    trigger("export-movie");
    const QByteArray movie = read(path("movie.ogv"));
    QVERIFY(movie.startsWith("OggS") && movie.contains("theora"));
    // The last page's granule position counts frames: those up to a key frame above bit 6, and those after it
    // below.
    const auto granule = static_cast<unsigned char>(movie[movie.lastIndexOf("OggS") + 6]) +
                         256 * static_cast<unsigned char>(movie[movie.lastIndexOf("OggS") + 7]);
    QCOMPARE((granule >> 6) + (granule & 63), 6);

    run();
    will_enter({path("saved")});
    trigger("compare");
    settle();
    QCOMPARE(workbench().viewer().shown().size(), 2);
    QVERIFY(QDir(path("saved/fields")).removeRecursively());
    find<QSlider>("time-slider").setValue(0);
    settle();
    QVERIFY(banner().contains(".vtu"));
  }

  void a_tube_is_a_curve_beside_the_exact_solution() {
    QVERIFY(window_->open("sod"));
    type("mesh.cells[0]", "100");
    workbench().model().set_value("exact", "");
    run();
    QVERIFY(find("curves").isVisible() && !view().isVisible());
    const std::vector<Curve> curves = find<Plot>("curves").plotted().curves;
    QCOMPARE(curves.back().name, "Exact");
    for (const Curve& curve : curves) {
      const auto after =
          std::ranges::find_if(curve.points, [](const QPointF& point) { return point.x() > 0.09; });
      VERIFY_NEAR(after->y(), 0.42632, curve.name == "Exact" ? 1e-4 : 0.01);
    }
    photograph("tube");
    will_enter({path("tube.csv")});
    trigger("export-curves");
    QVERIFY(read(path("tube.csv")).endsWith(",0.125\n"));
  }

  void riemann_solutions_match_toro() {
    GasParameters gas;
    gas.gas_constant = 1;
    gas.gamma = 1.4;
    const auto law = make_gas_law(gas);
    VERIFY_NEAR(solve_riemann(*law, {1, -2, 0.4}, {1, 2, 0.4})(0).pressure, 0.00189, 1e-5);
    VERIFY_NEAR(solve_riemann(*law, {1, 0, 1000}, {1, 0, 0.01})(21).density, 5.99924, 1e-3);
    VERIFY_NEAR(solve_riemann(*law, {5.99924, 19.5975, 460.894}, {5.99242, -6.19633, 46.095})(5).pressure,
                1691.64, 0.05);
    QVERIFY(!solve_riemann(*law, {1, -9, 0.4}, {1, 9, 0.4}));
  }

  void published_curves_go_when_the_problem_changes() {
    QVERIFY(window_->open("cavity"));
    settle();
    choose("field", "Velocity x");
    show_tab("panels", 2);
    const auto last_curve = [this](const QString& reynolds) {
      type("define.Re", reynolds);
      settle();
      choose("chart-choice-1", "Profile along vertical");
      return find<Plot>("chart-1").plotted().curves.back().name;
    };
    QVERIFY(last_curve("100").startsWith("Ghia"));
    QVERIFY(last_curve("1000").startsWith("Botella"));
    QCOMPARE(last_curve("400"), "Initial state");
    QVERIFY(!reference_history(workbench().viewer().recordings().front()->settings, "kinetic_energy"));
    const Case vortex = read_case("taylor-green");
    VERIFY_NEAR(reference_history(vortex, "kinetic_energy").value_or(Curve{{}, {{}}}).points.front().y(),
                std::pow(M_PI, 3), 0.01);
  }

  void a_solid_has_slices_and_isosurfaces() {
    open_case(ramp_case);
    choose("dimension", "3D");
    click("section-initial");
    type("initial.density", "1 + (x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2");
    settle();
    for (const Point& p : points_of(scene().mesh))
      VERIFY_NEAR(std::remainder(p[0], 0.25) * std::remainder(p[2], 0.25), 0, 1e-7);
    toggle("mesh");
    toggle("boundaries");
    choose("slice-axis", "z");
    find<QSlider>("slice-position").setValue(70);
    settle();
    VERIFY_NEAR(value_drawn_at({0.3, 0.4, 0.7}), 1.09, 0.015);
    move_pointer(view().to_widget({0.3, 0.6, 0.7}));
    QVERIFY2(label("pointer").startsWith("Density = 1.09"), qPrintable(label("pointer")));

    toggle("slice");
    find<QSlider>("iso-level").setValue(20);
    settle();
    QVERIFY(pixels_of("isosurface") > 10000);
    const double radius = std::sqrt(std::lerp(scene().range[0], scene().range[1], 0.2) - 1);
    for (const Point& p : points_of(scene().isosurface))
      VERIFY_NEAR(std::hypot(p[0] - 0.5, p[1] - 0.5, p[2] - 0.5), radius, 2e-3);
    // Lit from the front, the sphere's middle has about the colour of its level.
    QVERIFY(view().grab().toImage().pixelColor(view().to_widget({0.5, 0.5, 0.5}).toPoint()).blue() > 120);
    const QPointF corner = view().to_widget({1, 1, 1});
    drag({200, 200}, {260, 220});
    QVERIFY((view().to_widget({1, 1, 1}) - corner).manhattanLength() > 30);
    photograph("solid");
  }
};

const bool views_enrolled = WindowDriver::enrol<ViewsTest>("views");

}  // namespace brezza

#include "views_test.moc"
