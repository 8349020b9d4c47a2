test_that("doses are evenly spaced", {
  expect_equal(schedule(3), c(8, 16, 0))
})
