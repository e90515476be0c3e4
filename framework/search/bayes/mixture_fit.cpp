// Fitting normal components to a sample.
#include "search/bayes/mixture.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <deque>

namespace cordon::search {
namespace {

/// The points of a sample, a column each.
using Cloud = Eigen::MatrixXd;

/// Fewer points than this give a covariance that is too narrow in some direction.
double least_points(const Cloud& cloud) { return 16 + 4 * static_cast<double>(cloud.rows()); }

Bump bump_of(const Cloud& cloud, const Eigen::VectorXd& weights) {
    const double total = weights.sum();
    const Eigen::VectorXd mean = cloud * weights / total;
    const Cloud centred = (cloud.colwise() - mean) * (weights / total).cwiseSqrt().asDiagonal();
    Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(cloud.rows(), cloud.rows());
    covariance.selfadjointView<Eigen::Lower>().rankUpdate(centred);
    // Above rounding, so that points in a plane, or all alike, still have Cholesky factors.
    covariance.diagonal() = covariance.diagonal().array() * (1 + 1e-10) + 1e-24;
    const Eigen::MatrixXd factor = covariance.llt().matrixL();
    return {std::log(total / static_cast<double>(cloud.cols())),
            {mean.begin(), mean.end()},
            {factor.data(), factor.data() + factor.size()}};
}

/// Normal components, with the share of each point (a row) that each (a column) accounts for.
struct Clustering {
    std::vector<Bump> bumps;
    Eigen::MatrixXd shares{};
    Eigen::VectorXd log_densities{}; ///< Of each point.
};

void assign_shares(const Cloud& cloud, Clustering& found) {
    found.shares.resize(cloud.cols(), std::ssize(found.bumps));
    for (Eigen::Index k = 0; const Bump& bump : found.bumps) {
        Cloud whitened =
            cloud.colwise() - Eigen::Map<const Eigen::VectorXd>(bump.mean.data(), cloud.rows());
        Eigen::Map<const Eigen::MatrixXd>(bump.factor.data(), cloud.rows(), cloud.rows())
            .triangularView<Eigen::Lower>()
            .solveInPlace(whitened);
        found.shares.col(k++) = bump.log_weight + bump.log_height() -
                                whitened.colwise().squaredNorm().transpose().array() / 2;
    }
    const Eigen::VectorXd highest = found.shares.rowwise().maxCoeff();
    // Shares under e^-50 are nothing, and as denormal numbers they would slow what follows.
    found.shares = (found.shares.colwise() - highest).array().max(-50).exp();
    const Eigen::VectorXd sums = found.shares.rowwise().sum();
    found.shares.array().colwise() /= sums.array();
    found.log_densities = highest.array() + sums.array().log();
}

/// Steps of expectation-maximisation from the shares. A component with too few points is dropped.
void refine(const Cloud& cloud, Clustering& found, int steps) {
    for (int step = 0; step < steps; ++step) {
        const double before =
            found.log_densities.size() > 0 ? found.log_densities.mean() : -infinity;
        const Eigen::VectorXd sizes = found.shares.colwise().sum();
        found.bumps.clear();
        for (Eigen::Index k = 0; k < sizes.size(); ++k) {
            if (sizes[k] >= std::min(least_points(cloud), sizes.maxCoeff())) {
                found.bumps.push_back(bump_of(cloud, found.shares.col(k)));
            }
        }
        assign_shares(cloud, found);
        // A proposal gains nothing from so little in the mean logarithm of its density.
        if (std::abs(found.log_densities.mean() - before) < 2e-3) {
            return;
        }
    }
}

/// Each point's place along two directions that may part the sample: its longest axis, and the
/// coordinate that is most nearly two-valued by Pearson's inequality, kurtosis >= skewness^2 + 1.
std::array<Eigen::VectorXd, 2> places_to_cut(const Cloud& cloud) {
    Cloud standard = cloud.colwise() - cloud.rowwise().mean();
    const Eigen::ArrayXd spreads = standard.array().square().rowwise().mean().sqrt() + 1e-100;
    standard.array().colwise() /= spreads;
    const Eigen::ArrayXd skewness = standard.array().cube().rowwise().mean();
    const Eigen::ArrayXd kurtosis = standard.array().square().square().rowwise().mean();
    Eigen::Index coordinate = 0;
    (kurtosis / (skewness.square() + 1)).minCoeff(&coordinate);

    Eigen::VectorXd along = standard.row(coordinate);
    for (int step = 0; step < 8; ++step) { // The power method; a rough axis will do.
        const Eigen::VectorXd axis = standard * along;
        along = standard.transpose() * axis.normalized();
    }
    return {along, standard.row(coordinate)};
}

/// Some of a sample's points, and those of the held-out sample that lie among them.
struct Cluster {
    Cloud points;
    Cloud held_out;
    Bump bump;
};

Cloud points_of_half(const Cloud& cloud, const Clustering& halves, Eigen::Index half) {
    Cloud some(cloud.rows(), cloud.cols());
    Eigen::Index count = 0;
    for (Eigen::Index i = 0; i < cloud.cols(); ++i) {
        if ((halves.shares(i, 1) > 0.5) == (half == 1)) {
            some.col(count++) = cloud.col(i);
        }
    }
    return some.leftCols(count);
}

/// Two clusters, if they describe the held-out points better than the one.
std::vector<Cluster> split_in_two(const Cluster& cluster) {
    const Cloud& cloud = cluster.points;
    if (static_cast<double>(cloud.cols()) < 2 * least_points(cloud) ||
        cluster.held_out.cols() < 16) {
        return {};
    }
    Clustering whole{{bump_of(cloud, Eigen::VectorXd::Ones(cloud.cols()))}};
    assign_shares(cluster.held_out, whole);
    // Gains in the mean logarithm of the density. A smaller one would not speed the chains.
    double to_beat = 0.02;
    std::vector<Cluster> best;
    for (const Eigen::VectorXd& places : places_to_cut(cloud)) {
        Clustering halves{{}, Eigen::MatrixXd(cloud.cols(), 2)};
        halves.shares.col(0) = (places.array() > 0).cast<double>();
        halves.shares.col(1) = 1 - halves.shares.col(0).array();
        refine(cloud, halves, 8);
        Clustering tested{halves.bumps};
        assign_shares(cluster.held_out, tested);
        // The proposal's tails are a t's, so one far point must not decide as it would here.
        const double gain =
            (tested.log_densities - whole.log_densities).array().max(-5).min(5).mean();
        if (halves.bumps.size() == 2 && gain > to_beat) {
            to_beat = gain;
            best.clear();
            for (Eigen::Index half = 0; half < 2; ++half) {
                Bump bump = halves.bumps[half];
                bump.log_weight += cluster.bump.log_weight;
                best.push_back({points_of_half(cloud, halves, half),
                                points_of_half(cluster.held_out, tested, half), std::move(bump)});
            }
        }
    }
    return best;
}

Cloud cloud_of(std::span<const Particle> sample) {
    Cloud cloud(std::ssize(sample.front().at), std::ssize(sample));
    for (Eigen::Index i = 0; i < cloud.cols(); ++i) {
        std::ranges::copy(sample[i].at, cloud.col(i).begin());
    }
    return cloud;
}

} // namespace

std::vector<Bump> fit_bumps(std::span<const Particle> sample, std::span<const Particle> held_out) {
    // Each component costs a triangular solve in every step of every chain.
    constexpr std::size_t most_bumps = 12;
    const Cloud cloud = cloud_of(sample);
    std::deque<Cluster> open{
        {cloud, cloud_of(held_out), bump_of(cloud, Eigen::VectorXd::Ones(cloud.cols()))}};
    std::vector<Bump> bumps;
    for (; !open.empty(); open.pop_front()) {
        std::vector<Cluster> halves = open.size() + bumps.size() < most_bumps
                                          ? split_in_two(open.front())
                                          : std::vector<Cluster>();
        if (halves.empty()) {
            bumps.push_back(open.front().bump);
        }
        std::ranges::move(halves, std::back_inserter(open));
    }
    return bumps.size() > 2 ? refit_bumps(std::move(bumps), sample) : bumps;
}

std::vector<Bump> refit_bumps(std::vector<Bump> bumps, std::span<const Particle> sample) {
    const Cloud cloud = cloud_of(sample);
    Clustering found{std::move(bumps)};
    assign_shares(cloud, found);
    refine(cloud, found, 4);
    return found.bumps;
}

} // namespace cordon::search
