# Tables of cases. A value that is written out as a vector, list or data frame has `items`.

table_makers <- c("c", "list", "data.frame", "tibble")
lookups <- c("[[", "[", "$")

counted_to <- function(size) {
  if (isTRUE(size %in% seq_len(most_cases))) lapply(as.character(seq_len(size)), plain_value)
}

size_of <- function(value) value$size %or% strtoi(value$text, 10L)

# `values` are the arguments of a call to `name`, and `value` is its result.
with_items <- function(value, name, values) {
  first <- if (length(values)) values[[1]]
  quoted_names <- encodeString(as.character(names(first$items)), quote = "\"")
  value$items <- switch(name,
    names = lapply(quoted_names, plain_value),
    seq_along = counted_to(length(first$items)),
    seq_len = if (length(values)) counted_to(size_of(first)),
    ":" = if (length(values) == 2L && first$text == "1") counted_to(size_of(values[[2]])),
    if (name %in% table_makers) values
  )
  if (length(first$items) > 0L) {
    value$size <- switch(name, length = length(first$items), nrow = length(first$items[[1]]$items))
  }
  value
}

# NULL unless the call takes one known item from a table.
looked_up <- function(name, values) {
  if (!name %in% lookups || length(values) != 2L) {
    return(NULL)
  }
  items <- values[[1]]$items
  index <- values[[2]]$text
  position <- match(index, encodeString(as.character(names(items)), quote = "\""))
  if (is.na(position)) position <- match(index, seq_along(items))
  if (!is.na(position)) items[[position]]
}
