test_that("a dose grows with weight", {
  expect_equal(dose(c(10, 20), 15), c(150, 300))
})

test_that("a dose keeps one decimal", {
  expect_equal(dose(12.5, 0.5), 6.2)
})

test_that("a weight of zero is refused", {
  expect_error(dose(0, 15), "positive")
})

test_that("a dose stops at the maximum", {
  expect_equal(dose(90, 15, most = 1000), 1000)
})
