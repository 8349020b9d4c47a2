library(testthat)
test_dir("core", package = "dosing", load_package = "installed", reporter = "check")
