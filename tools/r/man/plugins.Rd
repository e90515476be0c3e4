\name{plugins}
\alias{plugins}
\alias{prefix}
\title{What the installed Cordon offers}
\description{
\code{plugins} lists the models, policies, objectives and analyses, or describes one. \code{prefix} is the
folder of the Cordon in use, which is the one whose program is on the \env{PATH}. The manual is in its
\file{share/doc/cordon}, and scenarios are in \file{share/cordon/scenarios}.
}
\usage{
plugins(id = NULL, plugin_path = NULL)
prefix()
}
\arguments{
  \item{id}{The plugin to describe.}
  \item{plugin_path}{Folders with plugins of your own, besides those on \env{CORDON_PLUGIN_PATH}.}
}
\value{
A data frame with a row for each plugin, or for each of one plugin's settings and variables; and a path.
}
\examples{
if (nzchar(Sys.which("cordon"))) {
  plugins()[c("id", "kind")]
  plugins("lockdown")
  list.files(file.path(prefix(), "share/cordon/scenarios"))
}
}
