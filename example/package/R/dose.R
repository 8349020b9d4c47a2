dose <- function(weight, per_kg, most = Inf) {
  if (any(weight <= 0)) {
    stop("weight must be positive")
  }
  amount <- weight * per_kg
  if (is.finite(most)) {
    capped <- amount > most
    amount[capped] <- most
  }
  round(amount, 1)
}
