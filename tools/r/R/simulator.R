# One scenario at many points.

as_rows <- function(points, paths) {
  if (is.numeric(points) && is.null(dim(points))) {
    is_column <- length(paths) == 1 && is.null(names(points))
    return(if (is_column) matrix(points, ncol = 1) else t(points))
  }
  rows <- max(lengths(points), 0)
  is_columns <- all(is.list(points), !is.null(names(points)), lengths(points) %in% c(1, rows))
  if (is_columns) list2DF(lapply(points, rep, length.out = rows)) else points
}

points_table <- function(points, paths) {
  if (is.vector(points) || inherits(points, "numeric")) points <- as_rows(points, paths)
  if (!is.data.frame(points) && !is.matrix(points)) {
    refuse("points", "these are not rows of numbers",
           paste("Give a row for each point, and a column for each of:", toString(paths)))
  }
  table_of(points, "points", with_labels = FALSE)
}

# Apart from simulator(), so that the function that it returns holds nothing but `kept`.
as_simulator <- function(kept) {
  force(kept)
  structure(class = "cordon_simulator", function(points, trajectories = FALSE) {
    table <- points_table(points, kept$paths)
    traced <- isTRUE(trajectories)
    rows <- perform(handle_of(kept), "points", table, as.integer(traced), kept$quiet)$tables[[1]]
    if (traced) rows[[1]] <- as.integer(rows[[1]]) + 1L
    rows
  })
}

simulator <- function(scenario, paths, set = list(), threads = NULL, plugin_path = NULL,
                      data_dir = NULL, quiet = FALSE) {
  if (!is.character(paths) || anyNA(paths)) {
    refuse("paths", "this must be a vector of paths",
           "For example: c(\"model.r0\", \"policy.severity\")")
  }
  request <- request_of(scenario, set, threads, plugin_path, data_dir)
  kept <- keep(request, "simulator", as_utf8(paths), quiet)
  first_task(kept)
  as_simulator(kept)
}

print.cordon_simulator <- function(x, ...) {
  cat("A Cordon simulator of ", toString(environment(x)$kept$paths), "\n", sep = "")
  invisible(x)
}
