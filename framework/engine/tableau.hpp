// Explicit Runge-Kutta methods. The coefficients are Dormand and Prince's, as given by Hairer,
// Nørsett and Wanner in Solving Ordinary Differential Equations I (1993), sections II.5, II.6 and
// II.10.
#pragma once

#include <cordon/sdk/lanes.hpp>

#include <array>
#include <cstddef>

namespace cordon::tableaus {

/// `a[s]` makes the state at which slope s + 1 is taken, at time `c[s]` of the step. The last of
/// them is the step's result, so that its slope also starts the next step.
template <std::size_t Stages>
struct Tableau {
    static constexpr std::size_t stages = Stages;
    using Weights = std::array<double, Stages + 1>;

    std::array<Weights, Stages> a;
    std::array<double, Stages> c;
    Weights error;
    Weights rough; ///< A result of low order, whose own error tempers `error`; or all zero.
    double order;  ///< Of the estimate of the error.
};

/// A polynomial through a step of length h from y0 to y1, whose slopes there are f0 and f1. At the
/// share x of the step it is y0 + x (c0 + (1 - x) (c1 + x (c2 + (1 - x) (c3 + ...)))). Hermite's
/// cubic gives c0 = y1 - y0, c1 = h f0 - c0 and c2 = 2 c0 - h (f0 + f1). Each further coefficient
/// is h times a weighted sum of the step's `Slopes`, and of `Extra` more that are taken for it.
template <std::size_t Slopes, std::size_t Extra, std::size_t Degree>
struct Interpolant {
    static constexpr std::size_t slopes = Slopes;
    static constexpr std::size_t extra = Extra;
    static constexpr std::size_t degree = Degree;
    using Weights = std::array<double, Slopes + Extra>;

    std::array<Weights, Extra> a;
    std::array<double, Extra> c;
    std::array<Weights, (Degree > 3 ? Degree - 3 : 0)> further;
};

/// Adds to `sum` the slopes from `First` up to `End`, which lie `stride` apart, times their
/// weights. Zeros cost nothing.
template <auto Weights, std::size_t First = 0, std::size_t End = Weights.size()>
CORDON_INLINE double weigh(const double* slopes, std::size_t stride, double sum = -0.0) {
    if constexpr (First == End) {
        return sum;
    } else if constexpr (Weights[First] == 0) {
        return weigh<Weights, First + 1, End>(slopes, stride, sum);
    } else {
        return weigh<Weights, First + 1, End>(slopes, stride,
                                              sum + Weights[First] * slopes[First * stride]);
    }
}

inline constexpr Tableau<1> euler{{{{1}}}, {1}, {}, {}, 1};
inline constexpr Interpolant<2, 0, 1> euler_dense{};

// clang-format off
inline constexpr Tableau<6> dopri5{
    {{{1.0 / 5},
      {3.0 / 40, 9.0 / 40},
      {44.0 / 45, -56.0 / 15, 32.0 / 9},
      {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
      {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
      {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}}},
    {1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1},
    {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40},
    {},
    5};

inline constexpr Interpolant<7, 0, 4> dopri5_dense{
    {}, {},
    {{{-1.1270175653862835, 0, 2.675424484351598, -5.685526961588504, 3.5219323679207912,
       -1.7672812570757455, 2.382468931778144}}}};

inline constexpr Tableau<12> dop853{
    {{{0.05260015195876773},
      {0.0197250569845379, 0.0591751709536137},
      {0.02958758547680685, 0, 0.08876275643042054},
      {0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792},
      {0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242},
      {0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125},
      {0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402,
       0.008273789163814023},
      {0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671,
       20.154067550477894, -43.48988418106996},
      {0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193,
       15.279233632882423, -33.28821096898486, -0.020331201708508627},
      {-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927,
       -18.52006565999696, 22.739487099350505, 2.4936055526796523, -3.0467644718982196},
      {2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188,
       27.94888452941996, -2.8589982771350235, -8.87285693353063, 12.360567175794303,
       0.6433927460157636},
      {0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585,
       0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259}}},
    {0.05260015195876773, 0.0789002279381516, 0.1183503419072274, 0.2816496580927726, 1.0 / 3, 0.25,
     4.0 / 13, 127.0 / 195, 0.6, 6.0 / 7, 1, 1},
    {0.01312004499419488, 0, 0, 0, 0, -1.2251564463762044, -0.4957589496572502, 1.6643771824549864,
     -0.35032884874997366, 0.3341791187130175, 0.08192320648511571, -0.022355307863886294},
    {0.2440944881889764, 0, 0, 0, 0, 0, 0, 0, 0.7338466882816118, 0, 0, 0.022058823529411766},
    8};

inline constexpr Interpolant<13, 3, 7> dop853_dense{
    {{{0.056167502283047954, 0, 0, 0, 0, 0, 0.25350021021662483, -0.2462390374708025,
       -0.12419142326381637, 0.15329179827876568, 0.00820105229563469, 0.007567897660545699,
       -0.008298},
      {0.03183464816350214, 0, 0, 0, 0, 0.028300909672366776, 0.053541988307438566,
       -0.05492374857139099, 0, 0, -0.00010834732869724932, 0.0003825710908356584,
       -0.00034046500868740456, 0.1413124436746325},
      {-0.42889630158379194, 0, 0, 0, 0, -4.697621415361164, 7.683421196062599,
       4.06898981839711, 0.3567271874552811, 0, 0, 0, -0.0013990241651590145,
       2.9475147891527724, -9.15095847217987}}},
    {0.1, 0.2, 7.0 / 9},
    {{{-8.428938276109013, 0, 0, 0, 0, 0.5667149535193777, -3.0689499459498917,
       2.38466765651207, 2.117034582445028, -0.871391583777973, 2.2404374302607883,
       0.6315787787694688, -0.08899033645133331, 18.148505520854727, -9.194632392478356,
       -4.436036387594894},
      {10.427508642579134, 0, 0, 0, 0, 242.28349177525817, 165.20045171727028,
       -374.5467547226902, -22.113666853125306, 7.733432668472264, -30.674084731089398,
       -9.332130526430229, 15.697238121770845, -31.139403219565178, -9.35292435884448,
       35.81684148639408},
      {19.985053242002433, 0, 0, 0, 0, -387.0373087493518, -189.17813819516758,
       527.8081592054236, -11.57390253995963, 6.8812326946963, -1.0006050966910838,
       0.7777137798053443, -2.778205752353508, -60.19669523126412, 84.32040550667716,
       11.99229113618279},
      {-25.69393346270375, 0, 0, 0, 0, -154.18974869023643, -231.5293791760455,
       357.6391179106141, 93.40532418362432, -37.45832313645163, 104.0996495089623,
       29.8402934266605, -43.53345659001114, 96.32455395918828, -39.17726167561544,
       -149.72683625798564}}}};
// clang-format on

} // namespace cordon::tableaus
