schedule <- function(per_day, first = 8) {
  gap <- 24 / per_day
  (first + gap * (seq_len(per_day) - 1)) %% 24
}
