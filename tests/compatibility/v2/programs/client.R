# Uses every documented name of the R package. X falls from 100 at `rate` for 10 days.
scenario <- list(
  model = list(plugin = "compartments", parameters = list(rate = 0.1), initial = list(X = 100),
               flows = list("X ->" = "rate * X")),
  horizon = 10,
  metrics = list(left = "final(X)")
)
is_left <- function(values, rates) {
  isTRUE(all.equal(values, 100 * exp(-10 * rates), tolerance = 1e-6))
}
revived <- function(object) unserialize(serialize(object, NULL))

result <- cordon::run(scenario = scenario, set = list(model.parameters.rate = 0.2), threads = 1,
                      plugin_path = character(), data_dir = ".", quiet = TRUE)
folder <- cordon::save_result(result = revived(result), folder = tempfile(), report = FALSE)
cases <- list(cases = list(file = data.frame(model.parameters.rate = c(0.1, 0.3))))
stopifnot(
  inherits(result, "cordon_result"), is_left(result$results$left, 0.2),
  is.data.frame(result$trajectory), length(result$warnings) == 0, is.character(result$notes),
  is_left(read.csv(file.path(folder, "results.csv"))$left, 0.2),
  any(grepl("</html>", readLines(cordon::report(result = result, browse = FALSE)))),
  is_left(cordon::run(c(scenario, cases))$results$left, c(0.1, 0.3)),
  cordon::check(scenario = "cordon: 1\nmodel: sird_icu", set = list(horizon = 9),
                plugin_path = NULL, data_dir = NULL, quiet = TRUE)
)

model <- cordon::simulator(scenario = scenario, paths = "model.parameters.rate", set = list(),
                           threads = 1, plugin_path = NULL, data_dir = NULL, quiet = TRUE)
course <- model(points = data.frame(rate = c(0.1, 0.3)), trajectories = TRUE)
stopifnot(
  is_left(model(matrix(c(0.1, 0.3)))$left, c(0.1, 0.3)), is_left(revived(model)(0.4)$left, 0.4),
  is_left(course$X[course$point == 2 & course$day == 10], 0.3),
  "lockdown" %in% cordon::plugins(plugin_path = NULL)$id,
  "severity" %in% cordon::plugins(id = "lockdown")$name,
  file.exists(file.path(cordon::prefix(), "bin", "cordon"))
)

error <- tryCatch(cordon::check("cordon: 1\nmodel: sird_icu\nhorizn: 9"),
                  cordon_input_error = identity)
failed <- tryCatch(cordon::run(scenario, list(model.flows = list("X ->" = 1000))),
                   cordon_warning = identity)
note <- tryCatch(cordon::run(scenario, list(model.parameters.spare = 1)), cordon_note = identity)
stopifnot(
  inherits(error, "cordon_error"), nzchar(error$place), error$line == 3,
  grepl("horizn", error$cause), grepl("horizon", error$remedy),
  inherits(failed, "warning"), inherits(note, "message")
)
