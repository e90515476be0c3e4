\name{simulator}
\alias{simulator}
\alias{print.cordon_simulator}
\title{Simulate a model at points of your own}
\description{
Loads a scenario's model, policies and objectives once, for your own sampler or optimiser. The
scenario's cases, sweep, fit, search and draws are left out.
}
\usage{
simulator(scenario, paths, set = list(), threads = NULL, plugin_path = NULL,
          data_dir = NULL, quiet = FALSE)
}
\arguments{
  \item{scenario, set, threads, plugin_path, data_dir, quiet}{As for \code{\link{run}}.}
  \item{paths}{The numbers that a point gives, such as \code{c("model.r0", "policy.severity")}.}
}
\value{
A function of \code{points} and \code{trajectories = FALSE}. \code{points} is a matrix or a data frame with a
row for each point, a list of points or of named columns, or a vector for one point. Columns go by their names, which are the
paths or their last parts. They go by their order only if they have no names, or R's own, such as \code{V1}.
Many points in one call are far quicker than one at a time.

It gives a data frame with a row for each point: the metrics, the objectives and \code{error}. With
\code{trajectories = TRUE} there is a row for each point and day, and \code{point} counts from 1.
If the points have row names of their own, as after sorting, the result keeps them, and \code{point} holds them as text.

The function may be saved with \code{\link{saveRDS}}, or used in \code{parallel::mclapply}.
}
\examples{
if (nzchar(Sys.which("cordon"))) {
  study <- list(model = "sird_icu", policy = list(plugin = "lockdown", start = 45, length = 100))
  model <- simulator(study, c("model.r0", "policy.severity"))
  model(expand.grid(r0 = c(2, 3), severity = c(0.2, 0.6)))
}
}
