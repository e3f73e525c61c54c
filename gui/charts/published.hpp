#pragma once

#include <array>

namespace brezza::published {

/// The unit cavity with its lid moving in +x: u on x = 1/2, and v on y = 1/2.
struct Cavity {
  const char* source;
  double reynolds;
  std::array<double, 17> u;
  std::array<double, 17> v;
};

inline constexpr std::array<double, 17> cavity_y{0,      0.0547, 0.0625, 0.0703, 0.1016, 0.1719,
                                                 0.2813, 0.4531, 0.5,    0.6172, 0.7344, 0.8516,
                                                 0.9531, 0.9609, 0.9688, 0.9766, 1};
inline constexpr std::array<double, 17> cavity_x{0,      0.0625, 0.0703, 0.0781, 0.0938, 0.1563,
                                                 0.2266, 0.2344, 0.5,    0.8047, 0.8594, 0.9063,
                                                 0.9453, 0.9531, 0.9609, 0.9688, 1};

// Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982), as tabulated in
// PN-CourseWork/02689-AdvancedNumericalAlgorithmP3, and Botella and Peyret, Computers & Fluids 27 (1998), as
// tabulated in FluidityProject/fluidity.
inline constexpr std::array<Cavity, 2> cavities{{
    {"Ghia et al. (1982)",
     100,
     {0, -0.0372, -0.0419, -0.0478, -0.0643, -0.1015, -0.1566, -0.2109, -0.2058, -0.1364, 0.0033, 0.2315,
      0.6872, 0.7372, 0.7887, 0.8412, 1},
     {0, 0.0923, 0.1009, 0.1089, 0.1232, 0.1608, 0.1751, 0.1753, 0.0545, -0.2453, -0.2245, -0.1691, -0.1031,
      -0.0886, -0.0739, -0.0591, 0}},
    {"Botella and Peyret (1998)",
     1000,
     {0, -0.1813, -0.2023, -0.2229, -0.3005, -0.3886, -0.2804, -0.1082, -0.0621, 0.057, 0.1887, 0.3372,
      0.4723, 0.5169, 0.5808, 0.6644, 1},
     {0, 0.2807, 0.2963, 0.3099, 0.333, 0.3769, 0.334, 0.3254, 0.0258, -0.3202, -0.4265, -0.5264, -0.4104,
      -0.3553, -0.2937, -0.2279, 0}},
}};

/// The mean kinetic energy of the Taylor-Green vortex at Re 1600, at t = 0, 1, 2 and so on: the spectral run
/// on 512^3 points of the High-Order CFD Workshop, as tabulated in AMReX-Combustion/PeleC.
inline constexpr std::array<double, 20> taylor_green{
    0.125,   0.12452, 0.12392, 0.12302, 0.12151, 0.11844, 0.11358, 0.10702, 0.09829, 0.0864,
    0.07448, 0.06366, 0.05444, 0.04719, 0.04131, 0.03644, 0.03251, 0.02908, 0.02609, 0.0236};

}  // namespace brezza::published
