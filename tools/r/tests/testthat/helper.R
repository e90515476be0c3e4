shipped <- function(name) file.path(prefix(), "share/cordon/scenarios", name)

sir <- list(
  model = list(
    plugin = "compartments", parameters = c(r0 = 2), initial = c(S = 1 - 1e-9, I = 1e-9, R = 0),
    flows = c("S -> I" = "r0 * 0.2 * S * I", "I -> R" = "0.2 * I")
  ),
  horizon = 1000, metrics = c(peak = "max(I)")
)
sir_peak <- function(r0) 1 - (1 + log(r0)) / r0

quietly <- function(work) suppressMessages(suppressWarnings(work))

refusal <- function(work) tryCatch(work, cordon_input_error = identity)

# Runs R code in a new process that has this package, and gives what it prints.
in_new_r <- function(code, env = character()) {
  script <- tempfile(fileext = ".R")
  writeLines(code, script)
  libraries <- paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = ":")))
  system2(file.path(R.home("bin"), "Rscript"), shQuote(script), stdout = TRUE,
          env = c(libraries, "R_TESTS=", env), timeout = 120)
}
