# Finding the installed Cordon.

installed <- new.env()

prefix <- function() {
  if (is.null(installed$prefix)) {
    program <- Sys.which("cordon")
    found <- if (nzchar(program)) {
      suppressWarnings(system2(program, "--prefix", stdout = TRUE, stderr = FALSE))
    }
    file <- file.path(found, "lib", "libcordon.so.1")
    if (length(file) != 1 || !file.exists(file)) {
      stop(errorCondition(class = "cordon_error", paste0(
        if (nzchar(program)) paste(program, "is too old: it has no library.")
        else "There is no program \"cordon\" on the PATH.",
        "\n  To get one, run tools/build in Cordon's checkout, or pip install it. Then, in R:",
        "\n  Sys.setenv(PATH = paste0(\"CHECKOUT/build/bin:\", Sys.getenv(\"PATH\")))"
      )))
    }
    .Call(C_load, file)
    installed$prefix <- found
  }
  installed$prefix
}
