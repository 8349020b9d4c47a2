# Which of `job$names` match the `filter` input, as R reads it.
append_json(I(grep(job$filter, job$names, value = TRUE)), job$result)
