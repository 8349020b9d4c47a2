test_that("no simulated weight gets a negative dose", {
  set.seed(1)
  weights <- stats::rlnorm(1e4, 4, 0.3)
  expect_true(all(vapply(weights, dose, 0, per_kg = 15) >= 0))
})
