# R's usual generics, for a result.

# Which case, sweep value or region each row is of: the columns before the first of `own`.
row_labels <- function(table, own) {
  labels <- table[seq_len(min(match(own, names(table)), na.rm = TRUE) - 1)]
  if (length(labels) == 0) character(nrow(table)) else do.call(paste, c(unname(labels), sep = ", "))
}

coef.cordon_result <- function(object, ...) {
  fitted <- object$fit_values
  if (is.null(fitted)) {
    refuse("result", "this study has no table \"fit_values\", so it has no coefficients",
           "Its numbers are in result$results.")
  }
  labels <- row_labels(fitted, "path")
  if (length(unique(labels)) == 1) return(structure(fitted$value, names = fitted$path))
  values <- matrix(NA_real_, length(unique(labels)), length(unique(fitted$path)),
                   dimnames = list(unique(labels), unique(fitted$path)))
  values[cbind(match(labels, rownames(values)), match(fitted$path, colnames(values)))] <-
    fitted$value
  values
}

summary.cordon_result <- function(object, ...) {
  results <- object$results
  fitted <- c(object$fit_values$path, paste0(object$fit_values$path, "_se"))
  structure(list(fit_values = object$fit_values, results = results[!names(results) %in% fitted],
                 warnings = attr(object, "warnings"), notes = attr(object, "notes")),
            class = "summary.cordon_result")
}

print.summary.cordon_result <- function(x, ...) {
  if (!is.null(x$fit_values)) {
    cat("Fitted values:\n")
    print(filled(x$fit_values), digits = 4, row.names = FALSE)
    cat("\n")
  }
  cat("Results:\n")
  print_rows(x$results, ...)
  print_remarks("note:", x$notes)
  print_remarks("warning:", x$warnings)
  invisible(x)
}

most_panels <- 12 # More do not fit R's default device.

# A fitted series shows its data as points, and the model as a line. Quantiles give a band.
plot_panel <- function(table, name, time, labels, ...) {
  modelled <- table[[paste0(name, "_fitted")]]
  line <- if (is.null(modelled)) table[[name]] else modelled
  low <- table[[paste0(name, "_q05")]]
  high <- table[[paste0(name, "_q95")]]
  frame <- list(x = table[[time]], y = line, type = "n", xlab = time, ylab = name,
                ylim = range(table[[name]], line, low, high, finite = TRUE))
  do.call(graphics::plot, utils::modifyList(frame, list(...)))
  runs <- split(seq_along(labels), factor(labels, unique(labels)))
  colours <- grDevices::hcl.colors(length(runs), "Dark 3")
  for (run in seq_along(runs)) {
    rows <- runs[[run]][order(table[[time]][runs[[run]]])]
    banded <- rows[is.finite(low[rows] + high[rows])]
    graphics::polygon(table[[time]][c(banded, rev(banded))], c(low[banded], high[rev(banded)]),
                      border = NA, col = grDevices::adjustcolor(colours[run], 0.2))
    graphics::lines(table[[time]][rows], line[rows], col = colours[run], lwd = 2)
    if (!is.null(modelled)) {
      graphics::points(table[[time]][rows], table[[name]][rows], pch = 20,
                       col = if (length(runs) > 1) colours[run] else "black")
    }
  }
  if (length(runs) %in% 2:8) {
    graphics::legend("topright", names(runs), col = colours, lwd = 2, bty = "n", cex = 0.8)
  }
}

plot.cordon_result <- function(x, y = NULL, from = NULL, ...) {
  times <- c("date", "day", "week", "month", "year")
  timed <- Filter(function(table) any(times %in% names(table)) && nrow(table) > 0, unclass(x))
  holding <- names(Filter(function(table) all(y %in% names(table)), timed))
  from <- intersect(if (is.null(from)) c("fit", "trajectory", holding) else from, holding)[1]
  if (is.na(from)) {
    refuse("plot", "no table of this result has those columns over time",
           "See names(result), or cordon::report(result) for all the study's figures.")
  }
  table <- timed[[from]]
  own <- table[-seq_len(max(match(times, names(table)), na.rm = TRUE))]
  if (is.null(y)) {
    y <- names(Filter(function(cells) is.numeric(cells) && any(is.finite(cells)), own))
    y <- y[!(grepl("_(fitted|se|q[0-9]+)$", y) & sub("_[^_]*$", "", y) %in% y)]
  }
  if (length(y) > most_panels) {
    message("Showing the first ", most_panels, " of ", length(y), " columns; choose with y.")
    y <- y[seq_len(most_panels)]
  }
  groups <- unname(Filter(is.character, own[names(own) != "error"]))
  labels <- do.call(paste, c(list(row_labels(table, times)), groups))
  if (length(y) > 1) {
    before <- graphics::par(mfrow = grDevices::n2mfrow(length(y)), mar = c(4, 4, 1, 1))
    on.exit(graphics::par(before))
  }
  for (name in y) plot_panel(table, name, intersect(times, names(table))[1], labels, ...)
  invisible(x)
}
