test_that("a list gives the closed form's peak", {
  expect_equal(run(sir, list(model.parameters.r0 = 3))$results$peak, sir_peak(3), tolerance = 1e-6)
})

test_that("shipped scenarios give the shell's tables", {
  names <- c("ages", "boarding_school", "compare_policies", "estimate_r", "front", "line_list",
             "lockdown", "own_model", "robust_ladder", "weekly_counts")
  for (file in shipped(paste0(names, ".yaml"))) {
    folder <- tempfile()
    expect_identical(system2(
      "cordon", c("run", shQuote(file), "--no-report --out", folder), stdout = FALSE, stderr = FALSE
    ), 0L)
    result <- quietly(run(file))
    expect_setequal(paste0(names(result), ".csv"), list.files(folder, "[.]csv$"))
    for (name in names(result)) {
      table <- result[[name]]
      written <- read.csv(file.path(folder, paste0(name, ".csv")), check.names = FALSE,
                          colClasses = "character", na.strings = "")
      expect_identical(names(table), names(written))
      numbers <- vapply(table, is.numeric, NA)
      # R's own parser of numbers may miss by a unit in the last place.
      expect_equal(as.list(table[numbers]), lapply(written[numbers], as.numeric), tolerance = 1e-15)
    }
  }
})

test_that("dates, truth values and missing values are R's own", {
  result <- quietly(run(shipped("lockdown.yaml"), list(start_date = as.Date("2020-03-01"))))
  expect_identical(result$trajectory$date[2], as.Date("2020-03-02"))
  expect_identical(result$results$converged, TRUE)
  expect_identical(result$results$error, NA_character_)
  expect_null(result$res)
  expect_match(result$warnings, "does not pin down", all = FALSE)
  expect_output(print(result), "policy.severity +0[.]4")
})

test_that("a frame gives the same as its file", {
  file <- shipped("estimate_r.yaml")
  frame <- read.csv(shipped("simulated/simulated_cases.csv"), comment.char = "#")
  expected <- quietly(run(file))$results
  # Early on 2 March in Auckland it is still 1 March in UTC.
  for (dates in list(frame$date, factor(frame$date), as.Date(frame$date),
                     as.POSIXct(frame$date, tz = "Pacific/Auckland"))) {
    frame$date <- dates
    found <- quietly(run(file, list(data.0.file = frame)))$results
    expect_identical(found[names(found) != "region"], expected[names(expected) != "region"])
  }
})

test_that("a matrix goes by its labels, and without them by its rows", {
  model <- list(
    plugin = "compartments", groups = c("a", "b"), initial = list(X = c(a = 1, b = 10)),
    flows = c("X ->" = "0 * X"), outputs = c(met = "contacts(X)")
  )
  met_by_a <- function(contacts) {
    model$contacts <- list(contacts = contacts)
    quietly(run(list(model = model, horizon = 1, metrics = c(a = "final(met.a)"))))$results$a
  }
  plain <- rbind(c(1, 2), c(3, 4))
  expect_equal(met_by_a(plain), 21)
  expect_equal(met_by_a(list(file = plain)), 21)
  expect_equal(met_by_a(structure(plain, dimnames = list(c("b", "a"), c("b", "a")))), 34)
})

test_that("row names count where they are dates, or a matrix's labels", {
  file <- shipped("estimate_r.yaml")
  frame <- read.csv(shipped("simulated/simulated_cases.csv"), comment.char = "#", row.names = 2)
  found <- quietly(run(file, list(data.0.file = frame)))
  expect_identical(found$results, quietly(run(file))$results)

  contacts <- read.csv(text = ",1,2\n2,3,4\n1,1,2", row.names = 1, check.names = FALSE)
  model <- list(
    plugin = "compartments", groups = 1:2, contacts = list(home = contacts),
    parameters = list(N = data.frame(group = 2:1, N = c(10, 1))), initial = c(X = "N"),
    flows = c("X ->" = "0 * X"), outputs = c(met = "home(X)")
  )
  study <- list(model = model, horizon = 1, metrics = c(a = "final(met.1)"))
  expect_equal(quietly(run(study))$results$a, 21)

  wide <- read.csv(text = "region,1/22/20,1/23/20,1/24/20\nA,1,2,3")
  expect_match(refusal(run(file, list(data.0.file = wide)))$remedy, "check.names = FALSE")
})

test_that("wrong input is a condition with the path of its key", {
  error <- refusal(run(list(model = "sird_icu", policy = list(plugin = "lockdown", severty = 1))))
  expect_identical(error$place, "policy.severty")
  expect_match(conditionMessage(error), "Did you mean \"severity\"")
  odd <- list(NA, Inf, mean, quote(x), globalenv(), 1i, raw(1), array(1, c(1, 1, 1)), "\xff",
              as.difftime(2, units = "weeks"))
  for (value in odd) {
    expect_identical(refusal(run(sir, list(horizon = value)))$place, "set horizon")
  }
  expect_identical(refusal(run(c(sir, horizon = 5)))$cause, "\"horizon\" is given twice")
  expect_identical(refusal(run(list(model = list("sird_icu", r0 = 2))))$place, "model")
  expect_identical(refusal(run(sir, threads = 0))$place, "threads")
  expect_identical(refusal(run(7))$place, "scenario")
  frame <- data.frame(date = as.Date("2020-01-01") + 0:2, new_cases = c("1", "many", "3"))
  error <- refusal(run(shipped("estimate_r.yaml"), list(data.0.file = frame)))
  expect_match(conditionMessage(error), "<set data.0.file>, row 2", fixed = TRUE)
})

test_that("text stays text", {
  title <- "A \"quoted\" \\ <b>\t\u00e9"
  folder <- save_result(run(sir, list(cases = list(list(name = title)))), tempfile())
  expect_identical(run(sir, list(cases = list(list(name = title))))$results$case, title)
  expect_false(any(grepl("<b>", readLines(file.path(folder, "report.html")), fixed = TRUE)))
})

test_that("a notebook gets the report in a sandbox, and labels stay text", {
  labels <- c("\"><b>", "=1+1", "a, b\n& \u6771\u4eac")
  result <- run(sir, list(cases = lapply(labels, function(name) list(name = name))))
  expect_identical(result$results$case, labels)
  view <- notebook_html(result)
  expect_match(view, "^<iframe sandbox=\"allow-scripts\" srcdoc=\"[^\"<>]*\" [^<>]*></iframe>$")
  # Once escaped for the page, and once more for the frame.
  expect_match(view, "&amp;quot;&amp;gt;&amp;lt;b&amp;gt;", fixed = TRUE)
  expect_match(view, "\u6771\u4eac", fixed = TRUE)
})

test_that("check and plugins answer", {
  expect_true(check(sir))
  expect_true("lockdown" %in% plugins()$id)
  expect_true("severity" %in% plugins("lockdown")$name)
  expect_match(readLines(report(run(sir), browse = FALSE), 1), "doctype", ignore.case = TRUE)
})

test_that("a user's plugin loads by argument or by variable", {
  own <- Sys.getenv("CORDON_TEST_PLUGIN")
  skip_if(own == "")
  expect_match(plugins(plugin_path = own)$file, own, fixed = TRUE, all = FALSE)
  Sys.setenv(CORDON_PLUGIN_PATH = own)
  on.exit(Sys.unsetenv("CORDON_PLUGIN_PATH"))
  expect_match(plugins()$file, own, fixed = TRUE, all = FALSE)
})

test_that("without Cordon, the error says how to get it", {
  said <- in_new_r(c("Sys.setenv(PATH = '')",
                     "cat(tryCatch(cordon::plugins(), error = conditionMessage))"))
  expect_match(said, "tools/build", all = FALSE)
})

test_that("a remedy names an argument in place of a flag, and works", {
  swept <- list(model = "sird_icu", horizon = 9, sweep = list(model.r0 = c(2, 3)))
  said <- suppressWarnings(run(swept, list(model.r0 = 4)))$warnings
  removal <- eval(str2lang(sub(".*set = (.*) in R$", "\\1", grep("in R$", said, value = TRUE))))
  expect_equal(nrow(suppressWarnings(run(swept, c(list(model.r0 = 4), removal)))$results), 1)
})

test_that("R's leftover names are dropped, or the remedy works", {
  peak <- function(...) run(sir, list(...))$results$peak
  for (r0 in list(c(r0 = 3), quantile(2:4, 0.5), unname(c(other = 3)))) {
    expect_equal(peak(model.parameters.r0 = r0), sir_peak(3), tolerance = 1e-6)
  }
  expect_match(refusal(peak(model.parameters.r0 = c(other = 3)))$remedy, "unname")
  expect_match(refusal(peak(model.parameters.D.lat = 3))$remedy, "\"D.lat\".*write _ for the dot")
  expect_equal(quietly(peak(model.parameters.D_lat = 3, model.parameters.r0 = "D_lat")),
               sir_peak(3), tolerance = 1e-6)
  grid <- expand.grid(model.parameters.r0 = 2:3)
  expect_match(refusal(peak(sweep = grid))$remedy, "\"cases\"")
  expect_equal(peak(cases = grid), sir_peak(2:3), tolerance = 1e-6)
})

test_that("a result has coef, summary and plot", {
  # The data were simulated with r0 = 1.8.
  fit <- quietly(run(shipped("weekly_counts.yaml")))
  expect_equal(coef(fit)[["model.parameters.r0"]], 1.8, tolerance = 0.05)
  expect_output(print(summary(fit)), "value_lower.*log_likelihood")
  both <- quietly(run(shipped("weekly_counts.yaml"),
                      list(sweep = list(model.parameters.gamma = c(0.2, 0.4)))))
  expect_equal(coef(both)["0.2", ], coef(fit), tolerance = 1e-3)
  expect_match(refusal(coef(run(sir)))$cause, "no coefficients")

  pdf(NULL)
  on.exit(dev.off())
  plot(both)
  plot(fit, xaxs = "i")
  expect_equal(par("usr")[1:2], as.numeric(range(fit$fit$date)))
  plot(run(sir), "I", yaxs = "i")
  expect_equal(par("usr")[4], sir_peak(2), tolerance = 1e-2)
  expect_identical(refusal(plot(fit, "absent"))$place, "plot")
})
