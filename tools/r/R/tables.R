# Data frames, to and from the library's tables.

column_types <- c(number = 0L, text = 1L, date = 2L, boolean = 3L)

column_type <- function(cells) {
  if (inherits(cells, c("Date", "POSIXt"))) return("date")
  if (is.logical(cells)) return("boolean")
  # Classes such as integer64 keep something else than their value in a number.
  if (is.numeric(cells) && all(oldClass(cells) %in% c("AsIs", "ts"))) "number" else "text"
}

column_cells <- function(cells, type) {
  # The date is the one on the local clock.
  if (inherits(cells, "POSIXt")) cells <- as.Date(format(cells, "%Y-%m-%d"))
  if (type != "text") return(as.double(unclass(cells)))
  texts <- if (inherits(cells, "difftime")) format(cells) else as.character(cells)
  texts[is.na(cells)] <- ""
  as_utf8(texts)
}

# Bytes of an unknown encoding stay as they are, since enc2utf8 would turn those that it cannot
# read into escapes. The library refuses them, unless they are UTF-8.
as_utf8 <- function(texts) {
  known <- Encoding(texts) == "latin1" | l10n_info()[["Latin-1"]]
  texts[known] <- enc2utf8(texts[known])
  Encoding(texts) <- "UTF-8"
  texts
}

frame_columns <- function(frame, with_labels) {
  if (is.matrix(frame)) {
    columns <- lapply(seq_len(ncol(frame)), function(index) unname(frame[, index]))
    names(columns) <- colnames(frame)
    labels <- rownames(frame)
  } else {
    columns <- as.list(frame)
    labels <- attr(frame, "row.names")
  }
  if (is.null(names(columns))) names(columns) <- character(length(columns))
  if (with_labels) with_row_labels(columns, labels) else columns
}

# As write.csv does. But numbers only count the rows, unless they head a matrix's columns too.
with_row_labels <- function(columns, labels) {
  is_matrix <- length(labels) > 1 && setequal(labels, sub("^X", "", names(columns)))
  if (!is.character(labels) && !is_matrix) return(columns)
  header <- if (all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", labels))) "date" else ""
  c(structure(list(labels), names = if (header %in% names(columns)) "" else header), columns)
}

table_of <- function(frame, name, with_labels = TRUE) {
  columns <- frame_columns(frame, with_labels)
  is_plain <- function(cells) {
    (is.atomic(cells) || inherits(cells, "POSIXlt")) && length(cells) == nrow(frame)
  }
  odd <- !vapply(columns, is_plain, NA)
  if (any(odd)) {
    refuse(
      paste0("<", name, ">"),
      sprintf("the column \"%s\" does not have one value in each row", names(columns)[odd][1]),
      "Take it out, or make it a plain vector."
    )
  }
  mangled <- grep("^X[0-9]+([.][0-9]+[.]|[A-Za-z]{3})[0-9]+$", names(columns), value = TRUE)
  if (length(mangled) > 2) {
    refuse(paste0("<", name, ">"), sprintf("R has rewritten dates such as \"%s\"", mangled[1]),
           "Read the file with check.names = FALSE, or give its path.")
  }
  types <- vapply(columns, column_type, "")
  cells <- Map(column_cells, columns, types)
  stopifnot(lengths(cells) == nrow(frame))
  list(as_utf8(name), as_utf8(as.character(names(columns))), unname(column_types[types]), cells)
}

frames_of <- function(handle) lapply(.Call(C_tables, handle), list2DF)
