# The statements of each function under R/, in a form that a formatter does not change.

control_words <- c("IF", "ELSE", "FOR", "WHILE", "REPEAT")
function_words <- c("FUNCTION", "'\\\\'")
assignments <- c("LEFT_ASSIGN", "EQ_ASSIGN", "EQ_SUB")

# For each node, the nearest node at or above it that `is_wanted`, or NA.
nearest <- function(parent, is_wanted) {
  found <- seq_along(parent)
  repeat {
    climbing <- which(!is.na(found) & !is_wanted[found])
    if (length(climbing) == 0L) {
      return(found)
    }
    found[climbing] <- parent[found[climbing]]
  }
}

plain_text <- function(nodes) {
  text <- nodes$text
  is_string <- nodes$token == "STR_CONST"
  unquoted <- sub("(?s)^[\"'](.*)[\"']$", "\\1", text[is_string], perl = TRUE)
  # R abbreviates a long string, and names its quote.
  unquoted <- sub(" chars quoted with .*", "", gsub("\\\\([\"'])", "\\1", unquoted))
  text[is_string] <- paste0("\"", unquoted, "\"")
  text[!is_string] <- gsub("`", "", text[!is_string], fixed = TRUE)
  text[nodes$token == "EQ_ASSIGN"] <- "<-"
  text[nodes$token %in% function_words] <- "function"
  text
}

# covr can count each of these by itself: the parts of a block, of a branch, a loop or a switch(),
# and a function's body.
find_statements <- function(nodes, parent) {
  has_child <- function(is_child) seq_along(parent) %in% parent[is_child]
  is_block <- has_child(nodes$token == "'{'") | nodes$token == "exprlist"
  is_switch_name <- has_child(nodes$token == "SYMBOL_FUNCTION_CALL" & nodes$text == "switch")
  is_control <- has_child(nodes$token %in% control_words | is_switch_name)
  is_function <- has_child(nodes$token %in% function_words)
  is_last_child <- !duplicated(parent, fromLast = TRUE)
  is_part <- is.na(parent) | is_block[parent] | is_control[parent]
  is_part <- is_part | (is_function[parent] & is_last_child)
  list(
    is_statement = !nodes$terminal & !is_block & !is_switch_name & is_part,
    is_function = is_function
  )
}

# Arguments that hand a function over, and give it no name of its own.
handing_arguments <- c("FUN", "def", "definition")

# A function is named after what it is assigned to, and the class or the call that holds it.
function_names <- function(nodes, text, parent, functions) {
  top <- nearest(parent, is.na(parent))
  is_arrow <- nodes$token %in% c("LEFT_ASSIGN", "EQ_ASSIGN")
  is_assignment <- seq_along(parent) %in% parent[is_arrow]
  is_in_chain <- is.na(nearest(parent, !is_assignment)[parent])
  name_of <- function(node) {
    before <- top[[node]]:node
    before <- before[nodes$terminal[before]]
    words <- gsub("\"", "", text[before], fixed = TRUE)
    arrow <- match(TRUE, is_arrow[before] & parent[before] == top[[node]])
    target <- if (!is.na(arrow)) paste(words[seq_len(arrow - 1L)], collapse = "")
    # Of `a <- b <- function`, the first name will do.
    if (!is.null(target) && is_in_chain[[node]]) {
      return(target)
    }
    last <- length(before)
    is_named <- last > 1L && nodes$token[[before[[last]]]] %in% assignments
    own <- if (is_named) setdiff(words[[last - 1L]], handing_arguments)
    strings <- words[nodes$token[before] == "STR_CONST"]
    # `Person$set("public", "greet", ...)` and `Person$methods(greet = ...)` add to a class.
    if (is.null(target) && identical(words[2], "$") && words[3] %in% c("set", "methods")) {
      target <- words[[1]]
      own <- own %or% strings[seq_along(strings) == 2L]
    }
    holder <- target %or% paste(strings[seq_along(strings) <= 3L], collapse = ",")
    paste(setdiff(c(holder, own), ""), collapse = "$")
  }
  vapply(functions, name_of, "")
}

statements_of <- function(path) {
  nodes <- utils::getParseData(parse_quietly(path))
  nodes <- nodes[nodes$token != "COMMENT", ]
  if (NROW(nodes) == 0L) {
    return(NULL)
  }
  # A node then comes before all that is inside it.
  nodes <- nodes[order(nodes$line1, nodes$col1, -nodes$line2, -nodes$col2, nodes$terminal), ]
  parent <- match(nodes$parent, nodes$id)
  text <- plain_text(nodes)
  found <- find_statements(nodes, parent)
  owner <- nearest(parent, found$is_statement)
  is_inside_function <- !is.na(nearest(parent, found$is_function)[parent])
  unit <- nearest(parent, found$is_function & !is_inside_function)

  is_token <- nodes$terminal & !is.na(unit[owner])
  is_outside <- nodes$terminal & !is_token
  is_layout <- nodes$token %in% c("'{'", "'}'", "';'")
  is_word <- is_token & !is_layout & !nodes$token %in% c(control_words, "'('", "')'")
  statements <- sort(unique(owner[is_word]))
  by_statement <- function(values, is_kept) {
    split(values[is_kept], factor(owner[is_kept], statements))
  }
  join <- function(parts, separator) I(vapply(parts, paste, "", collapse = separator))
  functions <- unique(unit[statements])
  list(
    file = path,
    outside = join(split(text[is_outside & !is_layout], owner[is_outside & !is_layout]), " "),
    functions = I(function_names(nodes, text, parent, functions)),
    functionIndex = I(match(unit[statements], functions) - 1L),
    text = join(by_statement(text, is_token & !is_layout), " "),
    lines = join(by_statement(paste0(nodes$line1, "-", nodes$line2), is_token), " "),
    line = I(nodes$line1[statements]),
    column = I(nodes$col1[statements])
  )
}

# This code works on whole vectors, so compiling it would take longer than running it.
invisible(compiler::enableJIT(0L))
setwd(job$source)
files <- job$files %or% list.files("R", "[.][RrSsq]$", full.names = TRUE, recursive = TRUE)
append_json(lapply(files, statements_of), job$result)
