\name{cordon_result}
\alias{cordon_result}
\alias{save_result}
\alias{report}
\alias{print.cordon_result}
\alias{coef.cordon_result}
\alias{summary.cordon_result}
\alias{print.summary.cordon_result}
\alias{plot.cordon_result}
\alias{$.cordon_result}
\title{The result of a study}
\description{
A list of data frames, one for each CSV file that the shell would write: \code{result$results},
\code{result$trajectory} and so on. A row that failed has its reason in the column \code{error}.
\code{result$warnings} and \code{result$notes} hold what the run said.

\code{save_result} writes a result folder, with the tables as the run gave them. \code{report} writes the
report alone, to a temporary file.

\code{coef} gives the fitted values, named by their paths; for several fits, a matrix with a row for each.
\code{summary} shows them with their intervals, then the results and all that the run said. \code{plot}
draws a panel for each column over time: the fit with its data, or else the trajectory.
}
\usage{
save_result(result, folder, report = TRUE)
report(result, browse = interactive())
\method{coef}{cordon_result}(object, ...)
\method{summary}{cordon_result}(object, ...)
\method{plot}{cordon_result}(x, y = NULL, from = NULL, ...)
}
\arguments{
  \item{result, object, x}{What \code{\link{run}} returned.}
  \item{folder}{Where to write, as with \code{cordon run --out}.}
  \item{report}{Whether to write the report and its figures too.}
  \item{browse}{Whether to show the page.}
  \item{y, from}{The names of the columns to draw, and of their table.}
  \item{...}{Graphical parameters for \code{plot}, such as \code{xlim}.}
}
\details{
A result keeps its tables through \code{\link{saveRDS}}, and on its way back from a parallel worker.
These two functions then run the study again, and refuse if the scenario, its data or a plugin of yours has
changed.
}
\value{\code{save_result} and \code{report} give the path of the folder or the page, invisibly.}
\examples{
if (nzchar(Sys.which("cordon"))) {
  result <- run(list(model = "sird_icu"))
  result
  list.files(save_result(result, tempfile()))
}
}
