if (nzchar(Sys.which("cordon"))) testthat::test_check("cordon")
