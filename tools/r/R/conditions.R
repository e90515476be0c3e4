# Errors, warnings and notes, as conditions.

raise <- function(failure) {
  stop(structure(
    c(failure[c("message", "place", "line", "column", "cause", "remedy")], list(call = NULL)),
    class = c(if (failure$refused) "cordon_input_error", "cordon_error", "error", "condition")
  ))
}

refuse <- function(place, cause, remedy) {
  raise(list(
    message = paste0(place, ": ", cause, "\n  ", remedy), place = place, line = 0, column = 0,
    cause = cause, remedy = remedy, refused = TRUE
  ))
}

warn <- function(text) warning(warningCondition(text, class = "cordon_warning"))

tell <- function(outcome, quiet) {
  for (text in if (!quiet) outcome$notes) {
    message(structure(
      list(message = paste0("note: ", text, "\n"), call = NULL),
      class = c("cordon_note", "message", "condition")
    ))
  }
  for (text in outcome$warnings) warn(text)
}
