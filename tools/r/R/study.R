# Running and checking whole scenarios.

run <- function(scenario, set = list(), threads = NULL, plugin_path = NULL, data_dir = NULL,
                quiet = FALSE) {
  kept <- keep(request_of(scenario, set, threads, plugin_path, data_dir), "run", NULL, quiet)
  outcome <- first_task(kept)
  structure(outcome$tables, warnings = outcome$warnings, notes = outcome$notes, job = kept,
            class = "cordon_result")
}

check <- function(scenario, set = list(), plugin_path = NULL, data_dir = NULL, quiet = FALSE) {
  handle <- open_job(request_of(scenario, set, NULL, plugin_path, data_dir))
  lacking <- perform(handle, "check", quiet = isTRUE(quiet))$text
  if (nzchar(lacking)) warn(paste0("ok, as far as can be told without an input:\n", lacking))
  invisible(!nzchar(lacking))
}

plugins <- function(id = NULL, plugin_path = NULL) {
  if (!is.null(id) && !is_string(id)) refuse("id", "this is not an id", "Give one string.")
  perform(open_job(request_of(list(), list(), NULL, plugin_path, NULL)), "plugins", id)$tables[[1]]
}

job_of <- function(result) {
  if (!inherits(result, "cordon_result") || !is.environment(attr(result, "job"))) {
    refuse("result", "this is not a result", "Give what cordon::run returned.")
  }
  attr(result, "job")
}

save_result <- function(result, folder, report = TRUE) {
  kept <- job_of(result)
  perform(handle_of(kept), "save", native_paths(folder, "folder"), as.integer(isFALSE(report)),
          kept$quiet)
  invisible(folder)
}

report <- function(result, browse = interactive()) {
  kept <- job_of(result)
  file <- tempfile("report", fileext = ".html")
  writeLines(perform(handle_of(kept), "report", quiet = kept$quiet)$text, file, useBytes = TRUE)
  if (browse) getOption("viewer", utils::browseURL)(file)
  invisible(file)
}

# What Jupyter shows. A frame of its own keeps the page's styles and script from the notebook.
notebook_html <- function(obj, ...) {
  kept <- job_of(obj)
  page <- perform(handle_of(kept), "report", quiet = kept$quiet)$text
  entities <- c("&" = "&amp;", "\"" = "&quot;", "<" = "&lt;", ">" = "&gt;")
  for (sign in names(entities)) page <- gsub(sign, entities[[sign]], page, fixed = TRUE)
  paste0("<iframe sandbox=\"allow-scripts\" srcdoc=\"", page, "\" title=\"Cordon report\" ",
         "style=\"width: 100%; height: 40em; border: 0\"></iframe>")
}

# No partial matching: result$fit must not be fit_values.
`$.cordon_result` <- function(x, name) {
  if (name %in% setdiff(c("warnings", "notes"), names(x))) attr(x, name) else x[[name]]
}

filled <- function(table) Filter(function(cells) !all(is.na(cells)), table)

print_rows <- function(table, ...) {
  rows <- if (is.null(table)) data.frame() else filled(table)
  if (nrow(rows) == 1) {
    cat(paste0("  ", format(names(rows)), "  ", vapply(rows, format, "", digits = 5)), sep = "\n")
  } else if (nrow(rows) > 1) {
    print(utils::head(rows, 10), digits = 5, ...)
    if (nrow(rows) > 10) cat("... and", nrow(rows) - 10, "more rows\n")
  }
}

print_remarks <- function(kind, texts) {
  for (text in texts) cat("", strwrap(paste(kind, text), exdent = 2), sep = "\n")
}

print.cordon_result <- function(x, ...) {
  sizes <- vapply(x, function(table) paste(dim(table), collapse = " x "), "")
  cat("A Cordon result: ", paste0(names(x), " (", sizes, ")", collapse = ", "), "\n\n", sep = "")
  print_rows(if (length(x) > 0) x[[1]], ...)
  print_remarks("warning:", attr(x, "warnings"))
  invisible(x)
}
