\name{run}
\alias{run}
\alias{check}
\alias{cordon_input_error}
\title{Run or check a scenario}
\description{
\code{run} runs a study in memory, and writes nothing. \code{check} finds all that can be found wrong
without running it.
}
\usage{
run(scenario, set = list(), threads = NULL, plugin_path = NULL, data_dir = NULL,
    quiet = FALSE)
check(scenario, set = list(), plugin_path = NULL, data_dir = NULL, quiet = FALSE)
}
\arguments{
  \item{scenario}{The path of a YAML file, its text, or the same tree as a list. A data frame or a
    matrix may stand wherever a file can, as in \code{list(file = frame)}.}
  \item{set}{Values by path, such as \code{list(model.r0 = 3)}. \code{NULL} takes a key out. The items
    of a list count from 0, as in \code{policy.levels.0}.}
  \item{threads}{By default, every core. No result depends on it.}
  \item{plugin_path}{Folders with plugins of your own, besides those on \env{CORDON_PLUGIN_PATH}.}
  \item{data_dir}{Where else data files are looked for; by default \env{CORDON_DATA_DIR}.}
  \item{quiet}{Give no notes and show no progress. Warnings still come.}
}
\details{
A vector of length one is a single value; \code{I(x)} or \code{list(x)} makes it a list. A named vector
is a map, unless its names are those of \code{quantile}, or its one name repeats its key.

The scenario's \code{seed} decides all that is random. \code{\link{set.seed}} has no effect.
}
\section{Conditions}{
Refused input is an error of class \code{cordon_input_error}, with the fields \code{place}, \code{line},
\code{column}, \code{cause} and \code{remedy}. Every error is a \code{cordon_error}. Warnings have the
class \code{cordon_warning}, and notes on what was assumed are messages of class \code{cordon_note}.
}
\value{
\code{run} gives a \code{\link{cordon_result}}. \code{check} gives \code{TRUE}, invisibly; or
\code{FALSE}, with a warning, if an input was not at hand.
}
\examples{
if (nzchar(Sys.which("cordon"))) {
  study <- list(
    model = "sird_icu",
    policy = list(plugin = "lockdown", start = 45, length = 100),
    sweep = list(policy.severity = c(0.2, 0.4, 0.6))
  )
  check(study)
  run(study, set = list(model.r0 = 3, horizon = 600))$results
}
}
