library(testthat)
if (identical(Sys.getenv("NOT_CRAN"), "true")) {
  test_dir("slow", package = "dosing", load_package = "installed", reporter = "check")
}
