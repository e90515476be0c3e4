# ladder.yaml with deSolve. Prints the seconds spent solving, then the deaths of each run.
library(deSolve)

model <- function(time, y, p) {
  infections <- 2.65 / 15 * (1 - p[1]) * y[1] * y[2]
  removals <- y[2] / 15
  list(c(-infections, infections - removals, 0.995 * removals, 0.005 * removals))
}
crossings <- function(time, y, p) y[2] - p[2:3]

deaths <- function(first, second) {
  levels <- c(sort(unique(c(first, second)), decreasing = TRUE), 0)
  now <- 0
  y <- c(0.999, 0.001, 0, 0)
  rung <- if (y[2] >= levels[1] / 10) 1 else length(levels)
  while (now < 1000) {
    start_at <- if (rung > 1) levels[1] / 10 else 2
    stop_at <- if (rung < length(levels)) levels[rung] / 20 else -1
    path <- lsodar(y, c(now, 1000), model, c(levels[rung], start_at, stop_at),
                   rootfunc = crossings, rtol = 1e-8, atol = 1e-12)
    now <- path[nrow(path), 1]
    y <- unname(path[nrow(path), -1])
    rung <- if (isTRUE(attr(path, "iroot")[1] == 1)) 1 else rung + 1
  }
  y[4]
}

count <- as.integer(commandArgs(TRUE)[1])
levels <- (count - 1 + 999 * (seq_len(count) - 1)) / (1000 * (count - 1))
seconds <- system.time(
  results <- mapply(deaths, rep(levels, each = count), rep(levels, count))
)[["elapsed"]]
cat(seconds, sprintf("%.17g", results), "\n")
