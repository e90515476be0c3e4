#include "search/bayes/peaks.hpp"

#include "methods/normal_equations.hpp"

namespace cordon::search {
namespace {

Eigen::VectorXd vector_of(const Point& point) {
    return Eigen::Map<const Eigen::VectorXd>(point.data(), std::ssize(point));
}

Particle particle_at(const Eigen::VectorXd& coordinates) {
    return {{coordinates.begin(), coordinates.end()}};
}

/// One climb: Nocedal and Wright, Numerical Optimization, chapter 6.
class QuasiNewton {
public:
    explicit QuasiNewton(Particle start)
        : best_(std::move(start)), covariance_(Eigen::MatrixXd::Identity(size(), size())) {}

    const Particle& best() const { return best_; }
    /// The inverse of the curvature, as far as the climb has learnt it.
    const Eigen::MatrixXd& covariance() const { return covariance_; }
    bool is_done() const { return stalls_ >= 3; }

    void add_neighbours(Particles& batch) const {
        for (Eigen::Index k = 0; k < size(); ++k) {
            batch.emplace_back(best_).at[k] += difference;
        }
    }

    /// Reads what `add_neighbours` added, and appends a trial of each length.
    void add_trials(const Particle*& neighbour, Particles& batch) {
        Eigen::VectorXd gradient(size());
        for (double& slope : gradient) {
            slope = (neighbour++->log_density() - best_.log_density()) / difference;
            slope = std::isfinite(slope) ? slope : 0;
        }
        if (last_step_.size() > 0) {
            learn(gradient_ - gradient);
        }
        gradient_ = gradient;
        Eigen::VectorXd step = covariance_ * gradient;
        // A longer step in a logit would end on the plateau beside a bound.
        step *= reach_ / std::max(1.0, step.lpNorm<Eigen::Infinity>());
        for (const double length : lengths) {
            batch.push_back(particle_at(vector_of(best_.at) + length * step));
        }
    }

    /// Reads what `add_trials` added.
    void take_best(const Particle*& trial) {
        const Particle from = best_;
        for (const Particle* end = trial + lengths.size(); trial != end; ++trial) {
            if (trial->log_density() > best_.log_density()) {
                best_ = *trial;
            }
        }
        const double gain = best_.log_density() - from.log_density();
        last_step_ = vector_of(best_.at) - vector_of(from.at);
        reach_ = gain > 0 ? 1 : reach_ * lengths.back() / 4;
        stalls_ = gain > 0.003 ? 0 : stalls_ + 1; // Within a tenth of a standard deviation.
    }

private:
    /// Well above the solver's error, and below the width of any peak that data can give.
    static constexpr double difference = 1e-6;
    static constexpr std::array lengths{2.0, 1.0, 0.25, 0.04};

    Eigen::Index size() const { return std::ssize(best_.at); }

    void learn(const Eigen::VectorXd& change) {
        const double curvature = last_step_.dot(change);
        if (curvature > 1e-10 * last_step_.norm() * change.norm()) {
            const Eigen::VectorXd moved = covariance_ * change / curvature;
            covariance_ +=
                (1 + change.dot(moved)) / curvature * last_step_ * last_step_.transpose();
            covariance_ -= moved * last_step_.transpose();
            covariance_ -= last_step_ * moved.transpose();
        }
    }

    Particle best_;
    Eigen::MatrixXd covariance_;
    Eigen::VectorXd gradient_;
    Eigen::VectorXd last_step_;
    double reach_ = 1;
    int stalls_ = 0;
};

/// Laplace's approximation, by second differences along the axes that the climb has learnt. None
/// if the point is not a peak.
std::optional<Bump> laplace_at(const Target& target, const QuasiNewton& climb,
                               double& evaluations) {
    const Eigen::LLT<Eigen::MatrixXd> learnt(climb.covariance());
    if (learnt.info() != Eigen::Success) {
        return std::nullopt;
    }
    // A tenth of a standard deviation, which leaves room for the climb's error.
    const Eigen::MatrixXd axes = Eigen::MatrixXd(learnt.matrixL()) / 10;
    const Eigen::VectorXd centre = vector_of(climb.best().at);
    const Eigen::Index size = centre.size();
    Eigen::MatrixXd falls(size, size); // Along axis i, and along the sum of axes i and j.
    for (Eigen::Index i = 0; i < size; ++i) {
        Particles batch;
        for (Eigen::Index j = 0; j <= i; ++j) {
            const Eigen::VectorXd offset = axes.col(i) + (j < i ? 1 : 0) * axes.col(j);
            batch.push_back(particle_at(centre + offset));
            batch.push_back(particle_at(centre - offset));
        }
        target.evaluate(batch);
        evaluations += static_cast<double>(batch.size());
        for (Eigen::Index j = 0; j <= i; ++j) {
            falls(i, j) = 2 * climb.best().log_density() - batch[2 * j].log_density() -
                          batch[2 * j + 1].log_density();
        }
    }
    Eigen::MatrixXd curvature = falls.diagonal().asDiagonal();
    for (Eigen::Index i = 0; i < size; ++i) {
        for (Eigen::Index j = 0; j < i; ++j) {
            curvature(i, j) = curvature(j, i) = (falls(i, j) - falls(i, i) - falls(j, j)) / 2;
        }
    }
    const Eigen::LLT<Eigen::MatrixXd> factors(curvature);
    if (!curvature.allFinite() || factors.info() != Eigen::Success) {
        return std::nullopt;
    }
    const Eigen::MatrixXd half = axes * inverse_of(factors);
    const Eigen::LLT<Eigen::MatrixXd> covariance(Eigen::MatrixXd(half * axes.transpose()));
    const Eigen::MatrixXd factor = covariance.matrixL();
    Bump bump{0, climb.best().at, {factor.data(), factor.data() + factor.size()}};
    bump.log_weight = climb.best().log_density() - bump.log_height();
    return covariance.info() == Eigen::Success ? std::optional(bump) : std::nullopt;
}

void climb_together(const Target& target, std::vector<QuasiNewton>& climbs, double& evaluations) {
    // BFGS needs a few steps for each value to learn the curvature.
    const std::size_t most_steps = std::min<std::size_t>(40 + 8 * target.dimensions(), 300);
    std::vector<QuasiNewton*> active;
    active.reserve(climbs.size());
    for (QuasiNewton& climb : climbs) {
        active.push_back(&climb);
    }
    for (std::size_t step = 0; step < most_steps && !active.empty(); ++step) {
        Particles neighbours;
        for (const QuasiNewton* climb : active) {
            climb->add_neighbours(neighbours);
        }
        target.evaluate_many(neighbours);
        Particles trials;
        for (const Particle* next = neighbours.data(); QuasiNewton * climb : active) {
            climb->add_trials(next, trials);
        }
        target.evaluate_many(trials);
        for (const Particle* next = trials.data(); QuasiNewton * climb : active) {
            climb->take_best(next);
        }
        evaluations += static_cast<double>(neighbours.size() + trials.size());
        std::erase_if(active, std::mem_fn(&QuasiNewton::is_done));
    }
}

} // namespace

std::vector<Bump> find_peaks(const Target& target, const Particles& starts, double& evaluations) {
    constexpr std::size_t most_tried = 8;
    std::vector<QuasiNewton> climbs(starts.begin(), starts.end());
    climb_together(target, climbs, evaluations);
    std::ranges::stable_sort(climbs, std::greater{},
                             [](const QuasiNewton& climb) { return climb.best().log_density(); });

    // A peak that is lower by this much cannot make up for it by its width.
    const double least =
        climbs.front().best().log_density() - 20 - 2 * static_cast<double>(target.dimensions());
    std::vector<Bump> peaks;
    Point scratch(target.dimensions());
    for (std::size_t tried = 0; const QuasiNewton& climb : climbs) {
        const auto is_near = [&](const Bump& peak) {
            return peak.whiten(climb.best().at, scratch) < 9; // Three standard deviations.
        };
        if (climb.best().log_density() > least && std::ranges::none_of(peaks, is_near) &&
            tried++ < most_tried) {
            if (std::optional<Bump> peak = laplace_at(target, climb, evaluations)) {
                peaks.push_back(std::move(*peak));
            }
        }
    }
    return peaks;
}

} // namespace cordon::search
