# One scenario at many points.

refuse_points <- function(cause, paths) {
  refuse("points", cause,
         paste("Give a row for each point, and a column for each of:", toString(paths)))
}

has_same_names <- function(items) {
  first <- names(items[[1]])
  all(vapply(items, function(item) setequal(names(item), first) && !anyDuplicated(names(item)), NA))
}

# A list of points, each of which is a vector or a list.
bind_points <- function(points, paths) {
  if (!has_same_names(points) || length(unique(lengths(points))) > 1) {
    refuse_points("the points do not all have the same names", paths)
  }
  keys <- if (is.null(names(points[[1]]))) seq_along(points[[1]]) else names(points[[1]])
  columns <- lapply(keys, function(key) unname(do.call(c, lapply(points, `[[`, key))))
  if (any(lengths(columns) != length(points))) refuse_points("these are not rows of numbers", paths)
  list2DF(structure(columns, names = as.character(keys)))
}

# A named list of columns. Those with names of their own are paired by them.
bind_columns <- function(columns, paths) {
  rows <- max(lengths(columns))
  long <- lengths(columns) > 1
  named <- Filter(function(cells) !is.null(names(cells)), columns[long])
  labels <- if (length(named) > 0) names(named[[1]])
  if (!all(vapply(named, function(cells) identical(names(cells), labels), NA))) {
    if (length(named) < sum(long) || !has_same_names(named)) {
      refuse("points", "the values in these columns have different names",
             "To pair them by position, give each as unname(x).")
    }
    columns[long] <- lapply(named, function(cells) cells[match(labels, names(cells))])
  }
  frame <- list2DF(lapply(columns, function(cells) rep(unname(cells), length.out = rows)))
  if (are_labels(labels)) rownames(frame) <- labels
  frame
}

as_rows <- function(points, paths) {
  if (is.numeric(points) && is.null(dim(points))) {
    is_column <- length(paths) == 1 && is.null(names(points))
    return(if (is_column) matrix(points, ncol = 1) else t(points))
  }
  if (!is.list(points) || length(points) == 0) return(points)
  if (is.null(names(points))) return(bind_points(points, paths))
  if (all(lengths(points) %in% c(1, max(lengths(points))))) bind_columns(points, paths) else points
}

# Whether row names tell the rows apart, and do more than count them.
are_labels <- function(labels) {
  !anyNA(labels) && all(nzchar(labels)) && !anyDuplicated(labels) &&
    !identical(as.character(labels), as.character(seq_along(labels)))
}

point_labels <- function(points) {
  if (is.data.frame(points) && .row_names_info(points) < 0) return(NULL)
  if (are_labels(rownames(points))) rownames(points)
}

# Apart from simulator(), so that the function that it returns holds nothing but `kept`.
as_simulator <- function(kept) {
  force(kept)
  structure(class = "cordon_simulator", function(points, trajectories = FALSE) {
    if (is.vector(points) || inherits(points, "numeric")) points <- as_rows(points, kept$paths)
    if (!is.data.frame(points) && !is.matrix(points)) {
      refuse_points("these are not rows of numbers", kept$paths)
    }
    table <- table_of(points, "points", with_labels = FALSE)
    traced <- isTRUE(trajectories)
    rows <- perform(handle_of(kept), "points", table, as.integer(traced), kept$quiet)$tables[[1]]
    if (traced) rows[[1]] <- as.integer(rows[[1]]) + 1L
    labels <- point_labels(points)
    if (traced && !is.null(labels)) rows[[1]] <- labels[rows[[1]]]
    if (!traced && !is.null(labels)) rownames(rows) <- labels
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
