# A caller's arguments as plain values, and the job that is opened from them.

is_string <- function(value) is.character(value) && length(value) == 1 && !is.na(value)

native_paths <- function(paths, place, one = TRUE) {
  if (!is.character(paths) || anyNA(paths) || (one && length(paths) != 1)) {
    refuse(place, "this is not a path", "Give it as a string.")
  }
  path.expand(paths)
}

thread_count <- function(threads) {
  if (is.null(threads)) return(0L)
  if (!is.numeric(threads) || !isTRUE(threads >= 1 & threads < 1e9 & threads == round(threads))) {
    refuse("threads", "this is not a number of threads",
           "Give a whole number from 1, or leave it out to use every core.")
  }
  as.integer(threads)
}

# Gives the format, as in cordon_request, and the text.
scenario_text <- function(scenario, writer) {
  if (is.list(scenario) && !is.data.frame(scenario)) {
    return(list(2L, json(scenario, character(), writer)))
  }
  if (!is_string(scenario)) {
    refuse("scenario", paste("a scenario cannot be this", class(scenario)[1]),
           "Give the path of a YAML file, its text as one string, or a list.")
  }
  is_text <- grepl("\n", scenario, fixed = TRUE, useBytes = TRUE)
  if (is_text) list(1L, as_utf8(scenario)) else list(0L, path.expand(scenario))
}

# In the order of cordon_request's fields.
request_of <- function(scenario, set, threads, plugin_path, data_dir) {
  writer <- list2env(list(root = "scenario", prefix = "", tables = list()))
  scenario <- scenario_text(scenario, writer)
  if (length(set) > 0 && (is.null(names(set)) || is.data.frame(set))) {
    refuse("set", "this must be a named list of paths and values",
           "For example: set = list(policy.start = 30)")
  }
  list2env(list(root = "set", prefix = "set "), writer)
  changes <- if (length(set) > 0) json(set, character(), writer)
  variables <- Sys.getenv()
  variables <- variables[grepl("^(CORDON_|HOME$|XDG_DATA_HOME$)", names(variables))]
  list(
    format = scenario[[1]], scenario = scenario[[2]], changes = changes, tables = writer$tables,
    folder = getwd(), data_dir = if (!is.null(data_dir)) native_paths(data_dir, "data_dir"),
    plugin_path = native_paths(c(character(), plugin_path), "plugin_path", one = FALSE),
    environment = paste(names(variables), variables, sep = "="),
    checksum = NULL, threads = thread_count(threads)
  )
}

open_job <- function(request) {
  force(request)
  prefix()
  .Call(C_open_job, request)
}

progress_text <- function(share, seconds) {
  if (share == 0) return(sprintf("cordon: working, %.0f s so far", seconds))
  sprintf("cordon: %.0f%% done, about %.0f s left", 100 * share, seconds * (1 - share) / share)
}

# Polls until the task ends. However this function is left, as by Ctrl-C, the task stops.
wait_for <- function(handle, quiet) {
  shown <- FALSE
  show <- function(text) cat(sprintf("\r%-45s\r", text), file = stderr())
  on.exit({
    .Call(C_cancel, handle)
    while (!is.null(.Call(C_poll_job, handle))) next
    if (shown) show("")
  })
  started <- proc.time()[["elapsed"]]
  while (!is.null(share <- .Call(C_poll_job, handle))) {
    seconds <- proc.time()[["elapsed"]] - started
    shown <- !quiet && seconds > 1 && (interactive() || isatty(stderr()))
    if (shown) show(progress_text(share, seconds))
  }
}

# Does a task to its end. `again` is for one whose warnings have been given before.
perform <- function(handle, task, argument = NULL, flags = 0L, quiet = FALSE, again = FALSE) {
  .Call(C_start, handle, task, argument, flags)
  wait_for(handle, quiet)
  outcome <- .Call(C_outcome, handle)
  is_warning <- outcome$notes$severity == "warning"
  outcome$warnings <- outcome$notes$text[is_warning]
  outcome$notes <- outcome$notes$text[!is_warning]
  # A handler of a warning may use this job, so its tables are taken first.
  if (!again && !task %in% c("save", "report")) outcome$tables <- frames_of(handle)
  if (!again) tell(outcome, quiet)
  if (!is.null(outcome$failure)) raise(outcome$failure)
  outcome
}

# A job that outlives saveRDS: `kept` holds its request, and its first task is then done again.
# The library refuses that if the scenario, its data or a plugin has changed.
first_task <- function(kept) {
  handle <- open_job(kept$request)
  outcome <- perform(handle, kept$task, kept$paths, quiet = kept$quiet,
                     again = !is.null(kept$request$checksum))
  kept$request$checksum <- outcome$checksum
  kept$handle <- handle
  outcome
}

handle_of <- function(kept) {
  if (!.Call(C_is_open, kept$handle)) first_task(kept)
  kept$handle
}

# Its parent is the package, so that readRDS loads that, and a result finds its methods.
keep <- function(request, task, paths, quiet) {
  list2env(list(request = request, task = task, paths = paths, quiet = isTRUE(quiet)),
           parent = topenv())
}
