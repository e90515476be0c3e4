test_that("points give the closed form, and a failed one its error", {
  model <- simulator(sir, "model.parameters.r0")
  expect_equal(model(c(2, 3))$peak, sir_peak(c(2, 3)), tolerance = 1e-6)
  expect_warning(rows <- model(c(2, NA)), "1 of 2 points failed", class = "cordon_warning")
  expect_identical(is.na(rows$error), c(TRUE, FALSE))
  expect_identical(unique(model(c(2, 3), trajectories = TRUE)$point), 1:2)
  expect_output(print(model), "model.parameters.r0")
})

test_that("named columns go by their names", {
  model <- simulator(sir, c("horizon", "model.parameters.r0"))
  expected <- model(cbind(1000, 3))
  expect_identical(model(c(r0 = 3, horizon = 1000)), expected)
  expect_identical(model(list(r0 = 3, horizon = 1000)), expected)
  expect_identical(model(data.frame(r0 = 3, horizon = 1000L, other = "x")), expected)
  expect_match(refusal(model(c(r0 = 3, days = 1000)))$cause, "no column \"horizon\"")
  expect_match(refusal(model(1:3))$cause, "3 value")
  expect_identical(refusal(model("x"))$place, "points")
})

test_that("points keep their names, and other names are refused", {
  model <- simulator(sir, c("horizon", "model.parameters.r0"))
  peaks <- function(points) model(points)$peak
  expected <- sir_peak(3:2)
  wrong <- data.frame(days = 1000, R_0 = 3:2)
  expect_match(refusal(model(wrong))$remedy, "unname")
  expect_equal(peaks(unname(wrong)), expected, tolerance = 1e-6)
  expect_equal(peaks(expand.grid(1000, 3:2)), expected, tolerance = 1e-6)
  expect_equal(peaks(list(c(r0 = 3, horizon = 900), list(horizon = 900, r0 = 2))), expected,
               tolerance = 1e-6)
  columns <- list(horizon = c(a = 1000, b = 900), r0 = c(b = 2, a = 3))
  expect_equal(model(columns)[c("a", "b"), "peak"], expected, tolerance = 1e-6)
  expect_match(refusal(model(list(horizon = c(a = 9, b = 9), r0 = c(x = 2, y = 3))))$remedy,
               "unname")

  sorted <- data.frame(r0 = 2, horizon = c(5, 9))[2:1, ]
  course <- model(sorted, trajectories = TRUE)
  expect_identical(rownames(model(sorted)), c("2", "1"))
  expect_equal(sorted[course$point, "horizon"], ave(course$day, course$point, FUN = max))
})

test_that("simulators and results outlive saveRDS and forks", {
  model <- simulator(sir, "model.parameters.r0", threads = 2)
  points <- seq(1.5, 3, length.out = 500)
  expected <- model(points)
  expect_identical(parallel::mclapply(1:2, function(i) model(points), mc.cores = 2)[[2]], expected)
  result <- parallel::mclapply(1:2, function(i) run(sir), mc.cores = 2)[[2]]
  expect_true(file.exists(file.path(save_result(result, tempfile()), "results.csv")))

  file <- tempfile()
  saveRDS(list(model = model, result = result), file)
  said <- in_new_r(sprintf(
    "kept <- readRDS('%s'); cat(kept$model(3)$peak, kept$result$results$peak)", file
  ))
  saveRDS(result, file)
  expect_identical(in_new_r(sprintf("cat(class(summary(readRDS('%s'))))", file)),
                   "summary.cordon_result")
  expect_equal(scan(text = said, quiet = TRUE), sir_peak(3:2), tolerance = 1e-6)
})

test_that("a kept simulator whose file has changed is refused", {
  file <- tempfile(fileext = ".yaml")
  writeLines("model: {plugin: sird_icu}", file)
  kept <- serialize(simulator(file, "model.r0"), NULL)
  writeLines("model: {plugin: sird_icu, gamma: 0.5}", file)
  expect_match(refusal(unserialize(kept)(2))$cause, "has changed since")
})

test_that("Ctrl-C stops work that would take hours, and R lives on", {
  said <- in_new_r(c(
    "study <- list(model = 'sird_icu', solver = list(max_step = 0.001, max_steps = 1e9))",
    "model <- cordon::simulator(study, 'horizon')",
    "system(sprintf('(sleep 0.5; kill -INT %d)', Sys.getpid()), wait = FALSE)",
    "cat(tryCatch(model(rep(1e5, 1e4)), interrupt = function(e) 'stopped'), nrow(model(1)))"
  ))
  expect_identical(said, "stopped 1")
})
