// Worked solutions: each question as it was set, with its answers and the working.

#let final-answer(answer) = block(
  width: 100%,
  breakable: false,
  fill: wash,
  inset: (x: 0.8em, y: 0.65em),
  above: 0.8em,
  grid(columns: (auto, 1fr), column-gutter: 1em, align: horizon, strong[Answer], roomy(answer)),
)

#let solved-question(number, question) = {
  question-heading(number, question)
  question.statement
  for (index, part) in question.parts.enumerate() {
    v(1.2em, weak: true)
    part-prompt(index, part)
    v(0.8em, weak: true)
    pad(left: part-indent, {
      part.solution
      if part.answer != none { final-answer(part.answer) }
    })
  }
  if question.solution != none {
    heading[Working]
    question.solution
  }
}

#let solutions(data) = {
  set document(title: "Solutions: " + data.title + ", version " + data.version)
  show: house-style
  set page(paper: data.paper-size, margin: (x: 2.3cm, y: 2.3cm), footer: footer(data))
  align(center, {
    set par(justify: false)
    block(text(12pt, data.course))
    block(text(18pt, strong[#data.title: worked solutions]))
    block(joined([Version *#data.version*], data.name, data.id))
  })
  for (index, question) in data.questions.enumerate() {
    v(2.6em, weak: true)
    solved-question(index + 1, question)
  }
}
