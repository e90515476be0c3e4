# A list as JSON. A data frame goes to `writer$tables`, and its name takes its place.

most_levels <- 50 # Far more than any scenario has, and well within R's stack.

json_text <- function(text) {
  text <- gsub("([\"\\\\])", "\\\\\\1", as_utf8(text), useBytes = TRUE)
  for (code in if (any(grepl("[\001-\037]", text, useBytes = TRUE))) 1:31) {
    text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE, useBytes = TRUE)
  }
  Encoding(text) <- "UTF-8"
  paste0("\"", text, "\"")
}

place_of <- function(path, writer) {
  if (length(path) == 0) writer$root else paste0(writer$prefix, paste(path, collapse = "."))
}

json_scalar <- function(value, place) {
  if (is.na(value) || (is.numeric(value) && is.infinite(value))) {
    refuse(place, paste(format(value), "is not a value that a scenario can hold"),
           "Give one. NULL leaves a cell empty, or takes a key out.")
  }
  switch(column_type(value),
    number = sprintf("%.17g", as.double(value)),
    boolean = tolower(value),
    date = json_text(format(value)),
    json_text(column_cells(value, "text"))
  )
}

json_items <- function(value, path, writer) {
  keys <- names(value)
  if (anyNA(keys) || !all(nzchar(keys))) {
    refuse(place_of(path, writer), "some items here have no name", "Name all of them, or none.")
  }
  steps <- if (is.null(keys)) seq_along(value) - 1L else keys
  items <- character(length(value))
  for (index in seq_along(value)) {
    items[index] <- json(value[[index]], c(path, steps[index]), writer)
  }
  if (is.null(keys)) return(paste0("[", paste(items, collapse = ","), "]"))
  paste0("{", paste(json_text(keys), items, sep = ":", collapse = ",", recycle0 = TRUE), "}")
}

is_table <- function(value) is.data.frame(value) || (is.matrix(value) && !is.null(dimnames(value)))

json_file <- function(value, place, writer) {
  if (is_string(value)) return(json_text(value))
  if (!is.data.frame(value) && !is.matrix(value)) {
    refuse(place, paste("a file cannot be this", class(value)[1]),
           "Give a path, or one data frame or matrix.")
  }
  writer$tables <- c(writer$tables, list(table_of(value, place)))
  json_text(place)
}

# What R has several spellings of becomes a plain vector or list.
simplified <- function(value) {
  if (inherits(value, "POSIXlt")) return(as.POSIXct(value))
  if (is.matrix(value)) return(lapply(seq_len(nrow(value)), function(row) I(value[row, ])))
  if (length(dim(value)) == 1) c(value) else value
}

# The names that th["R0"] and quantile() leave on numbers are not keys of a map.
without_leftover_names <- function(value, path) {
  if (!is.atomic(value) || is.character(value) || is.null(names(value))) return(value)
  last_part <- function(key) tolower(sub(".*[.]", "", key))
  repeats_key <- identical(last_part(names(value)), last_part(path[length(path)]))
  if (repeats_key || all(grepl("^[0-9.]+%$", names(value)))) unname(value) else value
}

is_single <- function(value) {
  is.atomic(value) && length(value) == 1 && is.null(names(value)) && !inherits(value, "AsIs")
}

json <- function(value, path, writer) {
  place <- place_of(path, writer)
  if (is.null(value)) return("null")
  if (length(path) > most_levels) {
    refuse(place_of(path[1:5], writer), "the nesting here is too deep", "Check its brackets.")
  }
  if (any(grepl("(^|[.])file$", tolower(path[length(path)])))) {
    return(json_file(value, place, writer))
  }
  if (is_table(value)) return(paste0("{\"file\":", json_file(value, place, writer), "}"))
  value <- without_leftover_names(simplified(value), path)
  if (!typeof(value) %in% c("logical", "integer", "double", "character", "list") ||
        length(dim(value)) > 0) {
    refuse(place, paste("a scenario cannot hold this", class(value)[1]),
           "Give a number, text, a date, a vector, a list or a data frame.")
  }
  if (is_single(value)) json_scalar(value, place) else json_items(value, path, writer)
}
